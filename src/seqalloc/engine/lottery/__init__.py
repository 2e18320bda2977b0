"""Fitting one ranking to many lotteries."""
