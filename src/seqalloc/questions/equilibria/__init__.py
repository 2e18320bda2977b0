"""What happens when several agents play strategically."""
