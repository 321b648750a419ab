# Both hooks run the aspguard on PATH, since building one takes minutes.
- id: aspguard-format
  name: aspguard format
  description: Lays out the changed clingo programs in one style
  entry: aspguard format
  language: system
  files: \.(lp|asp|clingo)$

- id: aspguard-check
  name: aspguard check
  description: Checks each clingo program of the repository
  # Files that are given together would be taken for one program. A user's `args` replace these, and
  # with no path among them the command checks the repository too.
  entry: aspguard check
  args: [.]
  pass_filenames: false
  language: system
  files: (\.(lp|asp|clingo)|(^|/)aspguard\.toml)$
