"""Host tools: the `backlit` command and what stands behind it."""
