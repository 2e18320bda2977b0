"""Who can gain by lying, at whose cost, and under which pick order."""
