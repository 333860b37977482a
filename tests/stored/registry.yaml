version: 1
datasets:
  council:
    title: The example file
