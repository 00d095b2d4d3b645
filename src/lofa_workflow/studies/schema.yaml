# What config/<study>.yaml may hold. docs/studies.md describes each key.
$schema: https://json-schema.org/draft/2020-12/schema
type: object
additionalProperties: false
required: [algorithms, k, horizons, seeds]
properties:
  version: { const: 1 }
  description: { type: string }
  graph: { $ref: "#/$defs/graph" }
  community: { $ref: "#/$defs/community" }
  directed: { $ref: "#/$defs/directed" }
  probability: { $ref: "#/$defs/probability" }
  trivalency_seed: { $ref: "#/$defs/seed" }
  model: { type: string }
  task: { $ref: "#/$defs/task" }
  shuffle: { type: boolean }
  depends_on: { $ref: "#/$defs/paths" }
  style:
    description: the path of a .mplstyle file, or a list of them
    type: [string, array, "null"]
    minLength: 1
    items: { type: string, minLength: 1, description: the path of a .mplstyle file }
  inferred: { type: object, additionalProperties: { type: string } }
  variants:
    type: object
    minProperties: 1
    propertyNames: { $ref: "#/$defs/name" }
    additionalProperties:
      type: object
      additionalProperties: false
      properties:
        graph: { $ref: "#/$defs/graph" }
        community: { $ref: "#/$defs/community" }
        directed: { $ref: "#/$defs/directed" }
        probability: { $ref: "#/$defs/probability" }
        trivalency_seed: { $ref: "#/$defs/seed" }
        model: { type: string }
        task: { $ref: "#/$defs/task" }
  algorithms:
    type: array
    minItems: 1
    items:
      type: [string, object]
      additionalProperties: false
      required: [use]
      properties:
        use: { type: string }
        with:
          type: [object, "null"]
          propertyNames: { type: string, description: the name of a parameter }
        depends_on: { $ref: "#/$defs/paths" }
        label: { type: string, pattern: '\S', description: some text in quotes }
  k: { type: array, minItems: 1 }
  horizons:
    type: [array, object]
    minItems: 1
    additionalProperties: false
    required: [from, to, step]
    properties: { from: {}, to: {}, step: {} }
  seeds: { type: [array, number], minItems: 1 }
  reward_horizon: { type: [number, string, "null"] }

$defs:
  paths:
    description: a list of files or folders, such as [prior.parquet]
    type: array
    items: { type: string, minLength: 1, description: the path of a file or folder }
  task: { type: string, description: a task's name or file.py:function }
  name:
    description: a name that starts with a letter, then has letters, digits, ".", "_" or "-"
    type: string
    pattern: '^[A-Za-z][A-Za-z0-9._-]*\Z'
  sha256:
    description: 64 hexadecimal digits in lower case
    type: string
    pattern: '^[0-9a-f]{64}\Z'
  seed: { type: integer, minimum: 0, maximum: 4294967295 }
  directed: { type: [boolean, "null"] }
  probability:
    description: a number from 0 to 1, weighted-cascade, trivalency or column
    type: [number, string, "null"]
    minimum: 0
    maximum: 1
  graph:
    type: object
    additionalProperties: false
    properties:
      dataset: { type: string }
      file: { type: string, minLength: 1 }
      url: { type: string, pattern: "^https?://", description: an http or https address }
      sha256: { $ref: "#/$defs/sha256" }
      format: { type: string }
      encoding: { type: string }
      header: { type: boolean }
      member: { type: string }
      columns: { type: array, minItems: 2, maxItems: 3, items: { type: [string, integer] } }
  community:
    type: [object, "null"]
    additionalProperties: false
    required: [containing]
    properties:
      containing: { type: [string, integer], description: a node's label in quotes }
      seed: { $ref: "#/$defs/seed" }
      drop_ego: { type: boolean }
      nodes: { type: integer, minimum: 1 }
      edges: { type: integer, minimum: 0 }
      nodes_sha256: { $ref: "#/$defs/sha256" }
      edges_sha256: { $ref: "#/$defs/sha256" }
