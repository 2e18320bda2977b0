"""Why a best response makes each pick when it does."""
