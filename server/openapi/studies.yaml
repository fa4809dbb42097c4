paths:
  /studies:
    get: {summary: "List the studies, oldest first", responses: {"200": {description: The status of each}}}
    post:
      summary: Start a study, or resume the one with the same design and sessions
      parameters: [{name: again, in: query, description: Compute every fold afresh as a new study, schema: {type: boolean}}]
      requestBody:
        required: true
        description: A study file, as docs/studies.md describes it
        content: {application/yaml: {}, application/json: {}}
      responses: &status
        "200": {description: Status, content: {application/json: {schema: {$ref: "#/components/schemas/StudyStatus"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /studies/{id}:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: A study's status and its results so far
      responses:
        "200": {description: Study, content: {application/json: {schema: {$ref: "#/components/schemas/Study"}}}}
        default: {$ref: "#/components/responses/Failure"}
    delete: {summary: Cancel and delete it, responses: {"200": {description: Done}, default: {$ref: "#/components/responses/Failure"}}}
  /studies/{id}/run:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: How far it has got, responses: *status}
    post: {summary: Resume it, responses: *status}
    delete: {summary: Cancel it and keep its finished folds, responses: *status}
  /studies/{id}/yaml:
    parameters: [{$ref: "#/components/parameters/id"}]
    get:
      summary: Its study file
      responses: &studyFile {"200": {description: A download}, default: {$ref: "#/components/responses/Failure"}}
  /studies/{id}/csv:
    parameters: [{$ref: "#/components/parameters/id"}]
    get: {summary: Every number in long form, responses: *studyFile}
  /studies/{id}/tex:
    parameters: &inMetric [{$ref: "#/components/parameters/id"}, {name: metric, in: query, schema: {$ref: "#/components/schemas/StudyMetric"}}]
    get: {summary: Its tables in one metric as LaTeX, responses: *studyFile}
  /studies/{id}/svg:
    parameters: *inMetric
    get: {summary: Its plot of one metric, responses: *studyFile}

components:
  schemas:
    StudyMetric: {enum: [accuracy, precision, recall, f1, rejected, r2, cc, nrmse, smoothness]}
    StudyStatus:
      required: [study, design, subjects, simulated, state, folds, progress]
      properties:
        study: {type: integer}
        design: {type: object, description: The study file with its defaults and sessions filled in}
        subjects: {type: array, items: {type: string}}
        simulated: {type: boolean}
        state: {enum: [running, done, failed, cancelled, interrupted]}
        error: {type: string}
        folds: {properties: {total: {type: integer}, done: {type: integer}, failed: {type: integer}}}
        stage: {type: string}
        progress: {type: number}
        remaining: {type: number}
        notice: {type: string, description: What it is waiting for}
    Study:
      allOf:
        - {$ref: "#/components/schemas/StudyStatus"}
        - properties:
            schemes: {type: array, description: "The columns: name, decoder, smoother"}
            tables:
              type: array
              items:
                properties:
                  scenario: {type: string}
                  noise: {type: [number, "null"], description: In dB}
                  metric: {$ref: "#/components/schemas/StudyMetric"}
                  subjects: {type: array, items: {type: string}}
                  scores: {type: array, description: By subject and scheme; null while a fold is missing}
                  means: {type: array}
                  sds: {type: array}
                  statistics: {type: object, description: "anova, friedman, wilcoxon"}
            transfers: {type: array, description: "scenario, noise, metric, scheme, and scores by the subject trained on, then the one tested"}
            timings: {type: array, description: "scenario, decoder, training_time, tuning_time, latency"}
            duplicates: {type: array, description: "sessions, subjects, share, leaks"}
            failures: {type: array, description: "fold, reason"}
            bad_channels: {type: array, items: {type: string}}
            builds: {type: array, items: {type: string}, description: Of Sinew that computed its folds}
            labels_changed: {type: boolean}
            warnings: {type: array, items: {type: string}}
            subject_erased: {type: boolean}
