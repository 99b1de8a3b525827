- id: sbtbmc
  name: check behavior trees
  description: Checks each changed behavior tree, and passes over other XML. Builds sbtbmc with Go.
  entry: sbtbmc --strict --trees-only
  language: golang
  files: \.(xml|tree)$
  require_serial: true

- id: sbtbmc-installed
  name: check behavior trees
  description: The same, with the sbtbmc that is on the PATH.
  entry: sbtbmc --strict --trees-only
  language: system
  files: \.(xml|tree)$
  require_serial: true
