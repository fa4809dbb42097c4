paths:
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
                    channels: {type: array, items: {type: string}, description: Names of channels or streams; by default all}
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

components:
  schemas:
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
        flattered: {type: boolean, description: Its score is not on data that was new to it}
        seen_share: {type: number, description: Of the test windows that are copies of what it learnt from}
        warnings: {type: array, items: {type: string}}
