-- +goose Up
ALTER TABLE streams ADD COLUMN latency REAL NOT NULL DEFAULT 0; -- seconds, already taken off clock_offset
ALTER TABLE streams ADD COLUMN residual REAL; -- of the clock fit, in seconds; NULL if there was none
ALTER TABLE streams ADD COLUMN zeros TEXT NOT NULL DEFAULT 'null'; -- JSON list by channel, already taken off the samples
