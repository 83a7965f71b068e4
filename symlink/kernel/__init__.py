"""All that `proved` rests on. It accepts or refuses a claim, and never searches. Read `checker` first."""
