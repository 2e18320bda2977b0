"""Filling in a Layout from the cells and headers, or asking where they leave it open."""
