paths:
  /sessions:
    get:
      summary: List the sessions, oldest first
      responses:
        "200": {description: Sessions, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Session"}}}}}
  /sessions/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A session with its attempts, takes, gaps and events
      responses:
        "200": {description: Session, content: {application/json: {schema: {$ref: "#/components/schemas/Session"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/trials:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The complete trials
      parameters: [{name: all, in: query, description: "Also those redone, skipped, cut short, rejected or merged", schema: {type: boolean}}]
      responses:
        "200": {description: Trials, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Trial"}}}}}
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/cues:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The cues, with their scheduled and shown times
      responses:
        "200": {description: Cues, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Cue"}}}}}
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/integrity:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The account of a session's samples, clocks and cues
      responses:
        "200":
          description: >
            streams: name, expected, received, missing, gaps, nominal_rate, measured_rate, residual, latency, step, and
            channels with name, sound and faults; cues: shown, unshown, median, p95, longest; alarms
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/latency:
    parameters: [{$ref: "#/components/parameters/id"}]
    put:
      summary: Add an edit that changes a stream's latency, which moves its samples against the cues and the other streams
      requestBody: {content: {application/json: {schema: {properties: {stream: {type: integer}, latency: {type: number, minimum: -1, maximum: 1}}}}}}
      responses: {"200": {description: Changed}, default: {$ref: "#/components/responses/Failure"}}
  /sessions/{id}/protocol:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: The protocol file as it was run, responses: &file {"200": {description: The file}, default: {$ref: "#/components/responses/Failure"}}}
  /sessions/{id}/peaks:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A stretch of one stream as a binary waveform frame
      parameters:
        - &stream {name: stream, in: query, required: true, schema: {type: integer}}
        - &start {name: start, in: query, required: true, schema: {type: number}}
        - &end {name: end, in: query, required: true, schema: {type: number}}
        - {name: mode, in: query, schema: {enum: [raw, filtered, envelope]}}
        - {name: bins, in: query, required: true, description: The frame has between this and twice as many, schema: {type: integer, maximum: 8192}}
      responses: *file
  /sessions/{id}/spectrogram:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A stretch of one stream's spectrograms, in the binary form that Review draws
      parameters: [*stream, *start, *end, {name: bins, in: query, required: true, schema: {type: integer}}]
      responses: *file

components:
  schemas:
    Session:
      properties:
        id: {type: integer}
        subject: {type: string}
        state: {enum: [recording, complete, interrupted]}
        duration: {type: number}
        started: {type: string, format: date-time}
        imported: {type: boolean}
        simulated: {type: boolean}
        sources: {type: array, items: {type: string}}
        protocol: {type: string}
        seed: {type: integer}
        trials: {type: integer, description: Complete ones}
        uncued: {type: boolean, description: "Its trials were found in the signals"}
        test: {type: string, description: "The kind of online test or game that it was, if any"}
        signed_off: {type: boolean}
        revision: {type: integer, description: How many edits it has had}
        streams:
          type: array
          items:
            properties:
              name: {type: string}
              rate: {type: number}
              channels: {type: array, items: {$ref: "#/components/schemas/Channel"}}
              clock: {description: "Sample i was taken at offset + i / rate", properties: {offset: {type: number}, rate: {type: number}}}
              samples: {type: integer, description: Expected}
              latency: {type: number, description: Already taken off the clock}
              residual: {type: [number, "null"], description: Of the clock fit}
              zeros: {type: array, items: {type: number}, description: Already taken off the angles}
              missing: {type: integer}
    Phase:
      properties:
        phase: {enum: [rest, relax, prepare, reach, hold, return]}
        movement: {type: string}
        trained: {type: boolean}
        start: {type: number}
        end: {type: number}
    Trial:
      properties:
        number: {type: integer}
        movement: {type: string}
        repetition: {type: integer}
        start: {type: number}
        end: {type: number}
        onset: {type: number}
        offset: {type: number}
        layer: {type: string, description: The label layer that gives onset and offset}
        bounds: {type: string, description: "Where those first came from; a relabel leaves it as it was"}
        flags: {type: array, items: {properties: {name: {type: string}, reason: {type: string}}}}
        doubtful: {type: boolean, description: "Flagged, and not yet accepted"}
        outcome: {enum: [complete, redone, skipped, cut short, rejected, merged, no longer found]}
        reason: {type: string, description: Why it was rejected or merged}
        layers: {type: object, description: "The phases by layer: cued, detected, edited"}
        phases: {type: array, items: {$ref: "#/components/schemas/Phase"}}
    Cue:
      allOf:
        - {$ref: "#/components/schemas/Phase"}
        - properties:
            id: {type: integer}
            trial: {type: integer}
            from: {type: [object, "null"], description: Degrees by joint}
            to: {type: object, description: Degrees by joint}
            ramp: {type: number}
            shown: {type: number, description: Absent if no cue screen drew it}
