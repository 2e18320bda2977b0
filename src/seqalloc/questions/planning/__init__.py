"""Advice when the other agents are known only through the market."""
