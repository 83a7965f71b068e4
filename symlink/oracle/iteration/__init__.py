"""The terms of a recurrence, to a precision that covers cancellation."""
