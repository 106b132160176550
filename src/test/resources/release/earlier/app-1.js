// An earlier release. The tags in tags.json name its hash, so it must not change.
