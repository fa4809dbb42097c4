openapi: 3.1.0
info:
  title: Sinew
  version: "1"
  description: >
    Times are seconds on the session's clock unless a key says otherwise, and accuracies are fractions.
    Answers may gain keys. Requests with unknown keys are refused. docs/api.md describes the WebSockets' messages.
servers:
  - url: /api/v1
paths:
  /openapi.yaml:
    get: {summary: This file, responses: {"200": {description: OpenAPI}}}

components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: integer}}
    name: {name: name, in: path, required: true, schema: {type: string}}
    code: {name: code, in: path, required: true, schema: {type: string}}
    progress: {name: progress, in: query, description: A name to follow the request by, schema: {type: string}}
    slot: {name: slot, in: path, required: true, schema: {enum: [preview, run, live]}}
  responses:
    Failure:
      description: 400 bad input, 401 not signed in, 403 not allowed, 404 not found, 409 not possible now, 413 too large, 429 too many
      content:
        application/json:
          schema:
            required: [error]
            properties:
              error: {type: string}
              problems: {type: array, description: Of a protocol, items: {properties: {line: {type: integer}, message: {type: string}}}}
  schemas:
    Sources:
      required: [sources]
      properties:
        sources: {type: array, items: {type: string}, examples: [["sim:?seed=2"]]}
        muscles: {type: array, items: {type: string}}
        zeros: {type: array, description: "By stream and channel, from /preview/zero", items: {type: [array, "null"], items: {type: number}}}
        speed: {type: number}
        mains: {enum: [0, 50, 60], description: "Kept with the session; 0 if it is not known"}
    Channel:
      properties: {name: {type: string}, kind: {enum: [emg, kinematic, other]}, unit: {type: string}}
