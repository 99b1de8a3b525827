name: sbtbmc
arch: ${ARCH}
version: ${VERSION}
section: science
maintainer: The sbtbmc project
description: Model checker for stateful behavior trees
depends: [z3]
contents:
  - src: bin/dist/sbtbmc
    dst: /usr/bin/sbtbmc
  - src: bin/share
    dst: /usr/share
    type: tree
