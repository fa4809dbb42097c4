paths:
  /preview:
    put:
      summary: Open sources without recording, for as long as somebody watches them
      requestBody: {$ref: "#/components/requestBodies/Setup"}
      responses: {"200": {description: "streams, simulated, askable, inputs"}, default: {$ref: "#/components/responses/Failure"}}
    delete: {summary: Close those sources, responses: {"200": {description: Closed}}}
  /preview/room:
    post:
      summary: Whether a session of the open sources will fit on the disk
      requestBody: {$ref: "#/components/requestBodies/Setup"}
      responses: {"200": {description: "free and needed, in bytes; the seconds that are sure to fit; warning"}, default: {$ref: "#/components/responses/Failure"}}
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
  /preview/sensor:
    post:
      summary: Zero a sensor by its last half second, or with a load scale it
      requestBody: {content: {application/json: {schema: {properties: {stream: {type: integer}, channel: {type: integer}, load: {type: number}}}}}}
      responses: {"200": {description: "source, and that source's address with the zero or the scale"}, default: {$ref: "#/components/responses/Failure"}}
  /source-forms:
    get: {summary: Describe each kind of source, responses: {"200": {description: "A list of title, address, help, target, settings"}}}
  /serial/lines:
    post:
      summary: Show what a board prints. It closes any preview.
      requestBody: {content: {application/json: {schema: {properties: {source: {type: string}}}}}}
      responses: {"200": {description: "lines, rows, skipped, and the likeliest columns and rate"}, default: {$ref: "#/components/responses/Failure"}}
  /probe:
    post:
      summary: Try one source, in place of any preview
      requestBody: {content: {application/json: {schema: {properties: {source: {type: string}, seconds: {type: number, default: 10}}}}}}
      responses: {"200": {description: "ok, steps, problem, streams, markers, warnings, and the exchange as the text of its file"}, default: {$ref: "#/components/responses/Failure"}}
  /setups:
    get: {summary: List the saved set-ups, responses: {"200": {description: "A list of name, sources, muscles, mains"}}}
    post:
      summary: Save a set-up, in place of any of its name
      requestBody:
        content:
          application/json:
            schema:
              required: [name, sources]
              properties:
                name: {type: string}
                sources: {type: array, items: {type: string}}
                muscles: {type: array, items: {type: string}}
                mains: {enum: [0, 50, 60]}
      responses: {"200": {description: The set-up}, default: {$ref: "#/components/responses/Failure"}}
    delete:
      summary: Forget a set-up
      parameters: [{name: name, in: query, required: true, schema: {type: string}}]
      responses: {"200": {description: Forgotten}, default: {$ref: "#/components/responses/Failure"}}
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

components:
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
                  setup: {type: string, description: "A saved set-up. Its sources come first, and sources may then be empty."}
                  duration: {type: number, description: "Without a protocol; 0 records until stopped"}
                  continue: {type: integer, description: "An interrupted session, whose remaining trials to run. Whatever else is left out is that session's."}
  schemas:
    RunStatus:
      properties:
        session: {type: integer}
        subject: {type: string}
        state: {enum: [running, paused, saving, finished]}
        now: {type: number}
        speed: {type: number}
        end: {type: [number, "null"]}
        committed: {type: number, description: Seconds that are safe on disk}
        committed_samples: {type: array, items: {type: integer}, description: "The same in samples, by stream"}
        alarm: {type: string}
        waiting: {type: string, description: "Present while the protocol or the duration is held for a device's first samples"}
        screens: {type: integer}
        completed: {type: integer}
        remaining: {type: integer}
        trials: {type: array, description: The latest few and the next few}
        cues: {type: array, items: {$ref: "#/components/schemas/Cue"}}
