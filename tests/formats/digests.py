"""A short fingerprint of a draft, so that tests can pin real files without holding their data."""

import hashlib
import json

_PARTS = ("items", "agents", "rankings", "values", "points", "seats", "groups", "eligible")


def digest(draft):
    parts = [getattr(draft, name) for name in _PARTS]
    market = {item: (price.mean, price.sd, price.spread) for item, price in draft.market.items()}
    text = json.dumps([*parts, market, sorted(map(sorted, draft.clashes))], default=_plain)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _plain(value):
    return dict(value) if hasattr(value, "keys") else str(value)
