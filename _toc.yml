format: jb-book
root: book/index
parts:
  - caption: The problem
    chapters:
      - file: book/01_two_samples
      - file: book/02_convolution
  - caption: Appendices
    chapters:
      - file: book/using
      - file: book/api
        sections:
          - file: book/api/distributions
          - file: book/api/inference
          - file: book/api/reference
          - file: book/api/datasets
      - file: book/notation
      - file: book/accuracy
      - file: book/references
