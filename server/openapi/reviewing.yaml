paths:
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
                action: {enum: [move, relabel, split, merge, add, reject, accept, delete, alike, artefact, no-artefact, rename, channel, trust, details, settings, date, comment, conclusion, undo, sign-off, reopen,
                  cycles, add-event, move-event, delete-event, leave-out-cycle, keep-cycle, on-off]}
                revision: {type: integer, description: The latest that the author has seen}
                author: {type: string}
                trial: {type: integer}
                trials: {type: array, items: {type: integer}, description: "In place of `trial`, to relabel, reject, accept or delete many"}
                names: {type: object, additionalProperties: {type: string}, examples: [{"0:3": Left soleus}]}
                from: {type: number}
                to: {type: number}
                movement: {type: string}
                text: {type: string}
                channel: {type: string, examples: ["0:3"]}
                bad: {type: boolean}
                trusted: {type: boolean}
                details: {type: object, additionalProperties: {type: string}}
                date: {type: string, examples: ["2024-03-25 14:30"]}
                source: {enum: [auto, events, footswitches, plates, angle, emg, none]}
                scaling: {enum: [whole, phases]}
                event: {type: string, description: "The `id` of one of the session's `cycles.events`"}
                side: {enum: [left, right, ""]}
                kind: {enum: [strike, "off"]}
                bursts: {type: [array, "null"], items: {properties: {"on": {type: number}, "off": {type: number}}}}
                processing: {type: object, description: "A preset's fields; those left out are as in `standard`"}
                normalisation: {type: object, description: "`to`, and its `session`, `start` and `end`, or `values` by channel"}
                pairs: {type: object, description: "`antagonists` and `sides`: lists of two channels, or null to go by names"}
                undo: {type: integer}
                mvc: {type: string, description: "For a sign-off: the session's `mvc` as last seen"}
      responses:
        "200": {description: "The session afterwards, and the revision `made`"}
        default: {$ref: "#/components/responses/Failure"}
  /sessions/{id}/cycles:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Strides or other cycles, profiles, and on and off times, as docs/gait.md describes
      responses: {"200": {description: "source, from, estimated, gait, events, cycles, sides, profiles, timings, rule, revision, warnings"}, default: {$ref: "#/components/responses/Failure"}}
  /sessions/{id}/measures:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: The measures of each trial and movement, as signed if the session is
      responses: {"200": {description: "columns, their keys, trials, movements, references, mvc_session, filter, revision, warnings, over, settings, fatigue, notes"}, default: {$ref: "#/components/responses/Failure"}}
  /sessions/{id}/measures.csv:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: A row for each trial and measure, responses: *file}
  /sessions/{id}/synergies:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Muscle synergies, as docs/results.md describes
      parameters: [{name: count, in: query, schema: {type: integer}, description: How many to find}]
      responses: {"200": {description: "count, r2, muscles, weights, activations, over, method, revision, warnings"}, default: {$ref: "#/components/responses/Failure"}}
  /table.csv:
    get:
      summary: The measures, cycles and curves of many sessions as one long table; of all, unless some are named
      parameters:
        - {name: sessions, in: query, schema: {type: string, examples: ["3,4"]}}
        - {name: subject, in: query, schema: {type: string}}
      responses: *file
  /sessions/{id}/advice:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Any mains hum, and the pairs that the channels' names give
      responses: {"200": {description: "hum (hz, channel, share) and pairs"}, default: {$ref: "#/components/responses/Failure"}}
  /presets:
    get: {summary: List the presets of processing, responses: {"200": {description: The built-in ones and then the lab's}}}
    post:
      summary: Save a preset, in place of any of its name
      requestBody:
        content:
          application/json:
            schema:
              required: [name]
              properties:
                name: {type: string}
                gain: {type: number}
                high_pass: {type: number}
                low_pass: {type: number}
                order: {type: integer}
                notch: {enum: [0, 50, 60]}
                zero_lag: {type: boolean}
                heartbeat: {enum: [none, trunk, all]}
                envelope: {enum: [rms, mean, low-pass]}
                window_ms: {type: number}
                envelope_hz: {type: number}
                envelope_order: {type: integer}
      responses: {"200": {description: The preset}, default: {$ref: "#/components/responses/Failure"}}
    delete:
      summary: Forget a preset
      parameters: [{name: name, in: query, required: true, schema: {type: string}}]
      responses: {"200": {description: Forgotten}, default: {$ref: "#/components/responses/Failure"}}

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
      responses: {"200": {description: "A list of movement, key, measure, of, unit, and points: session, mean, sd"}, default: {$ref: "#/components/responses/Failure"}}
