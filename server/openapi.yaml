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
      parameters: [{name: all, in: query, description: "Also those redone, skipped or cut short", schema: {type: boolean}}]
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
  /sessions/{id}/protocol:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: The protocol file as it was run, responses: &file {"200": {description: The file}, default: {$ref: "#/components/responses/Failure"}}}
  /sessions/{id}/peaks:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A stretch of one stream as a binary waveform frame
      parameters:
        - {name: stream, in: query, required: true, schema: {type: integer}}
        - {name: start, in: query, required: true, schema: {type: number}}
        - {name: end, in: query, required: true, schema: {type: number}}
        - {name: bins, in: query, required: true, description: The frame has between this and twice as many, schema: {type: integer, maximum: 8192}}
      responses: *file

  /inspect:
    post:
      summary: Say what files hold, without storing them
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "format, files, trials, movements, warnings, and channels: name, kind, unit, rate, samples, missing, rms"}
        default: {$ref: "#/components/responses/Failure"}
  /imports:
    post:
      summary: Store files as one session
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "session, files, trials, warnings"}
        default: {$ref: "#/components/responses/Failure"}

  /protocols:
    get: {summary: List the protocols, responses: {"200": {description: "Protocols, with the keys of their files"}}}
    post:
      summary: Add a protocol
      requestBody: &yaml {required: true, content: {application/yaml: {}}}
      responses: &protocol
        "200": {description: "The protocol, with its source, duration and timeline"}
        default: {$ref: "#/components/responses/Failure"}
  /protocol-check:
    post: {summary: Check a protocol without storing it, requestBody: *yaml, responses: *protocol}
  /protocols/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    get: {summary: One protocol, responses: *protocol}
    put: {summary: Replace or rename one of the lab's own, requestBody: *yaml, responses: *protocol}
    delete: {summary: Delete one of the lab's own, responses: &done {"200": {description: Done}, default: {$ref: "#/components/responses/Failure"}}}
  /protocols/{name}/copy:
    parameters: [{$ref: "#/components/parameters/name"}]
    post: {summary: Copy it under a free name, responses: *protocol}
  /protocols/{name}/file:
    parameters: [{$ref: "#/components/parameters/name"}]
    get: {summary: Download its file, responses: *file}
  /protocols/{name}/media/{movement}:
    parameters: [{$ref: "#/components/parameters/name"}, {name: movement, in: path, required: true, schema: {type: string}}]
    put: {summary: Attach a picture or clip of up to 32 MB, requestBody: {required: true, content: {"*/*": {}}}, responses: *protocol}
    delete: {summary: Remove it, responses: *protocol}
  /media/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    get: {summary: An attached picture or clip, responses: *file}

  /preview:
    put:
      summary: Open sources without recording, for as long as somebody watches them
      requestBody: {$ref: "#/components/requestBodies/Setup"}
      responses: {"200": {description: "streams, simulated, askable"}, default: {$ref: "#/components/responses/Failure"}}
  /run:
    post:
      summary: Start recording a session
      requestBody: {$ref: "#/components/requestBodies/Setup"}
      responses: &run
        "200": {description: Status, content: {application/json: {schema: {$ref: "#/components/schemas/RunStatus"}}}}
        default: {$ref: "#/components/responses/Failure"}
    get: {summary: The status of the latest run, responses: *run}
  /run/{action}:
    post:
      summary: Step in
      parameters: [{name: action, in: path, required: true, schema: {enum: [pause, resume, redo, skip, note, stop]}}]
      requestBody:
        content:
          application/json:
            schema:
              properties:
                text: {type: string, maxLength: 2000, description: Of a note}
                trial: {type: integer, description: "To redo; by default the one under way or just finished"}
      responses: *run
  /run/socket:
    get:
      summary: Follow the runs
      parameters: [{name: screen, in: query, description: cue counts as a cue screen, schema: {type: string}}]
      responses: &socket {"101": {description: WebSocket}}
  /rigs/{slot}/socket:
    parameters: [{$ref: "#/components/parameters/slot"}]
    get: {summary: Live waveforms, responses: *socket}
  /rigs/{slot}/ask:
    parameters: [{$ref: "#/components/parameters/slot"}]
    post:
      summary: Tell a simulated subject who has no protocol which movement to make
      requestBody: {required: true, content: {application/json: {schema: {properties: {movement: {type: string}}}}}}
      responses: *done

  /jobs:
    get: {summary: List the running and recent training jobs, responses: {"200": {description: Jobs}}}
    post:
      summary: Start training
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - {$ref: "#/components/schemas/Recipe"}
                - required: [sessions]
                  properties:
                    sessions: {type: array, items: {type: integer}}
                    split: {type: string, examples: [repetition, "session:2", "time:0.7", "trial:0.7"]}
                    repetitions: {type: integer, description: Train on only the first so many of each movement}
                    from: {type: integer, description: A saved network to calibrate}
      responses: &job
        "200": {description: Job, content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /jobs/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: A job's progress, responses: *job}
    delete: {summary: Cancel it, responses: *job}
  /models:
    get:
      summary: List the models, oldest first
      responses:
        "200": {description: Models, content: {application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Model"}}}}}
  /models/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A model with its confusion matrix or traces
      responses:
        "200": {description: Model, content: {application/json: {schema: {$ref: "#/components/schemas/Model"}}}}
        default: {$ref: "#/components/responses/Failure"}
    delete: {summary: Delete it, responses: *done}
  /models/{id}/onnx:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: A zip of a network as ONNX and its preprocessing as JSON, responses: *file}

  /live:
    put:
      summary: Run a model on sources, in place of any that is running
      requestBody:
        required: true
        content:
          application/json:
            schema: {allOf: [{$ref: "#/components/schemas/Sources"}, {required: [model], properties: {model: {type: integer}}}]}
      responses: {"200": {description: "model, sources, simulated, running"}, default: {$ref: "#/components/responses/Failure"}}
    delete: {summary: Stop it, responses: *done}
  /live/socket:
    get: {summary: Decisions as they are made, responses: *socket}

components:
  parameters:
    id: {name: id, in: path, required: true, schema: {type: integer}}
    name: {name: name, in: path, required: true, schema: {type: string}}
    slot: {name: slot, in: path, required: true, schema: {enum: [preview, run, live]}}
  responses:
    Failure:
      description: 400 bad input, 404 not found, 409 not possible now, 413 too large
      content:
        application/json:
          schema:
            required: [error]
            properties:
              error: {type: string}
              problems: {type: array, description: Of a protocol, items: {properties: {line: {type: integer}, message: {type: string}}}}
  requestBodies:
    Setup:
      required: true
      content:
        application/json:
          schema:
            allOf:
              - {$ref: "#/components/schemas/Sources"}
              - properties:
                  subject: {type: string}
                  protocol: {type: string}
                  duration: {type: number, description: "Without a protocol; 0 records until stopped"}
    Upload:
      required: true
      content:
        multipart/form-data:
          schema:
            properties:
              file: {type: array, description: "Files, or one zip", items: {contentMediaType: application/octet-stream}}
              options:
                type: object
                properties:
                  subject: {type: string}
                  rate: {type: number}
                  pattern: {type: string}
                  names: {type: array, items: {type: string}}
                  kinds: {type: array, items: {enum: [emg, kinematic, other, ""]}}
                  units: {type: array, items: {type: string}}
  schemas:
    Sources:
      required: [sources]
      properties:
        sources: {type: array, items: {type: string}, examples: [["sim:?seed=2"]]}
        muscles: {type: array, items: {type: string}}
        speed: {type: number}
    Channel:
      properties: {name: {type: string}, kind: {enum: [emg, kinematic, other]}, unit: {type: string}}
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
        streams:
          type: array
          items:
            properties:
              name: {type: string}
              rate: {type: number}
              channels: {type: array, items: {$ref: "#/components/schemas/Channel"}}
              clock: {description: "Sample i was taken at offset + i / rate", properties: {offset: {type: number}, rate: {type: number}}}
              samples: {type: integer, description: Expected}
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
        outcome: {enum: [complete, redone, skipped, cut short]}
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
    RunStatus:
      properties:
        session: {type: integer}
        subject: {type: string}
        state: {enum: [running, paused, saving, finished]}
        now: {type: number}
        speed: {type: number}
        end: {type: [number, "null"]}
        committed: {type: number, description: Seconds that are safe on disk}
        alarm: {type: string}
        screens: {type: integer}
        completed: {type: integer}
        remaining: {type: integer}
        trials: {type: array, description: The latest few and the next few}
        cues: {type: array, items: {$ref: "#/components/schemas/Cue"}}
    Recipe:
      description: docs/decoders.md gives the choices and defaults.
      properties:
        model: {type: string}
        target: {enum: [movement, kinematics, ""]}
        features: {type: string}
        window_ms: {type: number}
        step_ms: {type: number}
        filter: {type: string}
        lags: {type: string}
        shrinkage: {type: string}
        smooth: {type: string}
        epochs: {type: integer}
        batch: {type: integer}
        optimiser: {enum: [adam, sgd, ""]}
        learning_rate: {type: number}
        seed: {type: integer}
    Job:
      properties:
        id: {type: integer}
        state: {enum: [running, done, failed, cancelled]}
        stage: {type: string}
        progress: {type: number}
        remaining: {type: number}
        curve: {type: array, description: A network's loss by epoch, items: {properties: {training: {type: number}, held_out: {type: [number, "null"]}}}}
        error: {type: string}
        result: {$ref: "#/components/schemas/Model"}
    Model:
      properties:
        model: {type: integer}
        recipe: {$ref: "#/components/schemas/Recipe"}
        sessions: {type: array, items: {type: integer}}
        split: {type: string}
        windows: {properties: {train: {type: integer}, test: {type: integer}}}
        accuracy: {type: number, description: A rejected window counts as wrong}
        unsmoothed_accuracy: {type: number}
        rejected: {type: number}
        r2: {type: number}
        uncalibrated: {type: number, description: "The score of the model it came `from`, on the same windows"}
        joint_r2: {type: array, items: {type: number}}
        classes: {type: array, items: {type: string}}
        joints: {type: array, items: {$ref: "#/components/schemas/Channel"}}
        simulated: {type: boolean}
        training_time: {type: number}
