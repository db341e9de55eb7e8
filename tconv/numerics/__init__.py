"""Quadrature, polynomial tables and root finding. Nothing here knows any statistics."""
