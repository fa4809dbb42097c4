paths:
  /inspect:
    parameters: [{$ref: "#/components/parameters/progress"}]
    post:
      summary: Say what files hold, without storing them
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "format, files, trials, markers, movements, warnings, remembered, channel_warnings (those of the warnings that repeat remembered or a doubt), imported_as, started, the sheets or arrays to choose from as sheets and the one that is read as sheet, a bundle's subject, a data set's visits and failed, and channels: name, kind, unit, stream, rate, samples, missing, rms, reason, doubtful, conflict"}
        default: {$ref: "#/components/responses/Failure"}
  /imports:
    parameters: [{$ref: "#/components/parameters/progress"}]
    post:
      summary: Store files as one session, or a data set as a session for each visit
      requestBody: {$ref: "#/components/requestBodies/Upload"}
      responses:
        "200": {description: "session, sessions, files, trials, warnings, markers if there are any, and the subject of a single session. A data set also has visits (subject, name, first_file, files, new_files, movements, conditions, earlier, session) and failed (file, error); check failed, since the rest is stored all the same."}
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
      responses: {"200": {description: "name, files, warnings"}, default: {$ref: "#/components/responses/Failure"}}
  /progress:
    get:
      summary: How far a named import or export has got
      parameters: [{name: name, in: query, required: true, schema: {type: string}}]
      responses: {"200": {description: "done (0 to 1), finished, error"}}

components:
  requestBodies:
    Upload:
      required: true
      content:
        multipart/form-data:
          schema:
            properties:
              file: {type: array, description: "Files or zips. A file's name may hold its folders.", items: {contentMediaType: application/octet-stream}}
              events: {description: A table with the columns time and event, contentMediaType: text/csv}
              options:
                type: object
                properties:
                  subject: {type: string}
                  rate: {type: number}
                  pattern: {type: string, examples: ["S{subject}/{session}/R_{repetition}_C_{movement}.csv"]}
                  names: {type: array, items: {type: string}}
                  kinds: {type: array, items: {enum: [emg, kinematic, other, ""]}}
                  units: {type: array, items: {type: string}}
                  rates: {type: array, items: {type: number}}
                  sheet: {type: string, description: "A workbook's sheet, or the array of a MAT, HDF5 or npz file"}
                  binary: {type: string, description: The type and channels of bare samples, examples: ["int16:8"]}
                  time_column: {type: string}
                  label_column: {type: string}
                  marker_trials: {type: boolean}
                  again: {type: boolean}
                  forget: {type: boolean, description: "Drops the names, kinds and units that are remembered for this layout, also when inspecting"}
