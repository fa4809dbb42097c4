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
      summary: Change a stream's latency, which moves its samples against the cues and the other streams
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
  /sessions/{id}/edits:
    parameters: [{$ref: "#/components/parameters/id"}]
    post:
      summary: Edit, comment on or sign off a session, as docs/reviewing.md describes
      requestBody:
        required: true
        content:
          application/json:
            schema:
              required: [action]
              properties:
                action: {enum: [move, relabel, split, merge, add, reject, accept, channel, details, comment, undo, sign-off, reopen]}
                revision: {type: integer, description: The latest that the author has seen}
                author: {type: string}
                trial: {type: integer}
                from: {type: number}
                to: {type: number}
                movement: {type: string}
                text: {type: string}
                channel: {type: string, examples: ["0:3"]}
                bad: {type: boolean}
                details: {type: object, additionalProperties: {type: string}}
                undo: {type: integer}
      responses:
        "200": {description: "The session afterwards, and the revision `made`"}
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/measures:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The measures of each trial and movement
      responses: {"200": {description: "columns, trials, movements, mvc_session, filter"}, default: {$ref: "#/components/responses/Failure"}}
  /sessions/{id}/measures.csv:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: A row for each trial and measure, responses: *file}

  /subjects:
    get: {summary: List the subjects, responses: {"200": {description: "A list of code, side, group, notes"}}}
  /subjects/{code}:
    parameters: [{$ref: "#/components/parameters/code"}]
    put:
      summary: Describe a subject
      requestBody: {content: {application/json: {schema: {properties: {side: {type: string}, group: {type: string}, notes: {type: string}}}}}}
      responses: {"200": {description: Changed}, default: {$ref: "#/components/responses/Failure"}}
    delete:
      summary: Erase a subject and their sessions
      parameters: [{name: delete_models, in: query, description: Also the models that saw their data, schema: {type: boolean}}]
      responses: {"200": {description: "subject, sessions, models, models_deleted"}, default: {$ref: "#/components/responses/Failure"}}
  /subjects/{code}/trends:
    parameters: [{$ref: "#/components/parameters/code"}]
    get:
      summary: Each measure of each movement across a subject's sessions
      responses: {"200": {description: "A list of movement, measure, of, unit, and points: session, mean, sd"}, default: {$ref: "#/components/responses/Failure"}}

  /inspect:
    parameters: [{$ref: "#/components/parameters/progress"}]
    post:
      summary: Say what files hold, without storing them
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "format, files, trials, markers, movements, warnings, imported_as, a bundle's subject, and channels: name, kind, unit, stream, rate, samples, missing, rms"}
        default: {$ref: "#/components/responses/Failure"}
  /imports:
    parameters: [{$ref: "#/components/parameters/progress"}]
    post:
      summary: Store files as one session
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "session, sessions, files, trials, warnings"}
        default: {$ref: "#/components/responses/Failure"}
  /export:
    get:
      summary: Download sessions as one file, or as a zip of several
      parameters: &export
        - {name: sessions, in: query, schema: {type: string, examples: ["1,2"]}}
        - {name: subject, in: query, description: Adds all of a subject's sessions, schema: {type: string}}
        - {name: format, in: query, required: true, schema: {enum: [bdf, edf, csv, mat, bids, bundle]}}
        - {name: highpass, in: query, schema: {type: number}}
        - {name: lowpass, in: query, schema: {type: number}}
        - {name: notch, in: query, schema: {type: number}}
        - {name: mains, in: query, description: For BIDS, schema: {type: number}}
        - {name: reference, in: query, description: For BIDS, schema: {type: string}}
        - {name: placement, in: query, description: For BIDS, schema: {type: string}}
        - {$ref: "#/components/parameters/progress"}
      responses: *file
  /export/plan:
    get:
      summary: Check an export and list its files, without writing them
      parameters: *export
      responses: {"200": {description: "name, files"}, default: {$ref: "#/components/responses/Failure"}}
  /progress:
    get:
      summary: How far a named import or export has got
      parameters: [{name: name, in: query, required: true, schema: {type: string}}]
      responses: {"200": {description: "done (0 to 1), finished, error"}}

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
  /preview/zero:
    post:
      summary: Make the pose of the last half second read 0
      responses: {"200": {description: "zeros, to pass on when the same sources are opened again"}, default: {$ref: "#/components/responses/Failure"}}
  /preview/tap-test:
    post:
      summary: Measure how a motion stream lags the EMG, from the taps of the last ten seconds
      requestBody: {content: {application/json: {schema: {properties: {stream: {type: integer}}}}}}
      responses: {"200": {description: "lag, spread, taps, stream, source, and that source's address with the lag removed"}, default: {$ref: "#/components/responses/Failure"}}
  /preview/expect:
    post:
      summary: Tell the signal check whether the subject is contracting or at rest
      requestBody: {content: {application/json: {schema: {properties: {contracting: {type: boolean}}}}}}
      responses: {"200": {description: Told}, default: {$ref: "#/components/responses/Failure"}}
  /devices:
    get: {summary: List the serial ports and the pushed streams, responses: {"200": {description: "ports, pushed"}}}
  /lsl/search:
    post:
      summary: Look for LSL streams for a second
      requestBody: {content: {application/json: {schema: {properties: {host: {type: string, description: "This computer unless given; any asks the local network"}}}}}}
      responses: {"200": {description: "A list of source, name, type, host, channels, rate"}, default: {$ref: "#/components/responses/Failure"}}
  /lsl/outlet:
    put:
      summary: Publish the cues over LSL, or stop
      requestBody: {content: {application/json: {schema: {properties: {reach: {enum: ["off", computer, network]}}}}}}
      responses: {"200": {description: reach}, default: {$ref: "#/components/responses/Failure"}}
  /push/{name}:
    parameters: [{$ref: "#/components/parameters/name"}]
    get: {summary: "WebSocket that takes a program's samples, as docs/push.md describes", responses: {"101": {description: Switching}}}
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
                    labels: {enum: [edited, detected, cued, ""]}
                    from: {type: integer, description: A saved network to calibrate}
      responses: &job
        "200": {description: Job, content: {application/json: {schema: {$ref: "#/components/schemas/Job"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /estimates:
    post:
      summary: Estimate how long a training would take
      description: The body is that of POST /jobs. Nothing is started.
      responses: {"200": {description: seconds}, default: {$ref: "#/components/responses/Failure"}}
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
    code: {name: code, in: path, required: true, schema: {type: string}}
    progress: {name: progress, in: query, description: A name to follow the request by, schema: {type: string}}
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
                  rates: {type: array, items: {type: number}}
                  sheet: {type: string}
                  time_column: {type: string}
                  label_column: {type: string}
                  marker_trials: {type: boolean}
                  again: {type: boolean}
  schemas:
    Sources:
      required: [sources]
      properties:
        sources: {type: array, items: {type: string}, examples: [["sim:?seed=2"]]}
        muscles: {type: array, items: {type: string}}
        zeros: {type: array, description: "By stream and channel, from /preview/zero", items: {type: [array, "null"], items: {type: number}}}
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
        uncued: {type: boolean, description: "Its trials were found in the signals"}
        signed_off: {type: boolean}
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
        flags: {type: array, items: {properties: {name: {type: string}, reason: {type: string}}}}
        doubtful: {type: boolean, description: "Flagged, and not yet accepted"}
        outcome: {enum: [complete, redone, skipped, cut short, rejected, merged]}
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
        denoise: {type: string}
        gate: {enum: [none, rest, ""]}
        search: {type: integer}
        cost: {type: number}
        gamma: {type: number}
        neighbours: {type: integer}
        leaf: {type: integer}
        layers: {type: integer}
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
        joint_scores: {type: array, description: "cc, nrmse, r2 and smoothness of each joint"}
        tried: {type: array, description: "What auto or a search tried: model, features, settings, score and chosen"}
        contributions: {type: object, description: "Of mcsnet: muscles, and shares by class and muscle"}
        classes: {type: array, items: {type: string}}
        joints: {type: array, items: {$ref: "#/components/schemas/Channel"}}
        simulated: {type: boolean}
        training_time: {type: number}
