package training

var RecordingOf = (*Trainer).recordingOf
