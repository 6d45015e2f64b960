-- The migrations that have been applied.
CREATE TABLE IF NOT EXISTS errand_schema (
  version INT NOT NULL,
  PRIMARY KEY (version)
);

-- A row for each run, with its places in up to three indexes.
CREATE TABLE IF NOT EXISTS errand_runs (
  id TEXT COLLATE "C" NOT NULL,
  namespace TEXT COLLATE "C" NOT NULL,
  home TEXT COLLATE "C",
  score BIGINT,
  timer TEXT COLLATE "C",
  due BIGINT,
  news TEXT COLLATE "C",
  news_at BIGINT,
  content BYTEA NOT NULL,
  PRIMARY KEY (id, namespace)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);
CREATE INDEX IF NOT EXISTS errand_runs_home ON errand_runs (home, score, id) WHERE home IS NOT NULL;
CREATE INDEX IF NOT EXISTS errand_runs_timer ON errand_runs (timer, due, id) WHERE timer IS NOT NULL;
CREATE INDEX IF NOT EXISTS errand_runs_news ON errand_runs (news, news_at, id) WHERE news IS NOT NULL;

-- Keys, limits, queues, schedules, strikes, and the large parts of runs.
CREATE TABLE IF NOT EXISTS errand_records (
  id TEXT COLLATE "C" NOT NULL,
  namespace TEXT COLLATE "C" NOT NULL,
  home TEXT COLLATE "C",
  name BYTEA,
  content BYTEA NOT NULL,
  PRIMARY KEY (id)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);
CREATE INDEX IF NOT EXISTS errand_records_home ON errand_records (home) WHERE home IS NOT NULL;

-- Links between runs, the waiters of limits, and endings that the history lacks.
CREATE TABLE IF NOT EXISTS errand_entries (
  id TEXT COLLATE "C" NOT NULL,
  namespace TEXT COLLATE "C" NOT NULL,
  home TEXT COLLATE "C" NOT NULL,
  score BIGINT NOT NULL,
  item TEXT COLLATE "C" NOT NULL,
  name TEXT NOT NULL,
  PRIMARY KEY (id)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);
CREATE INDEX IF NOT EXISTS errand_entries_home ON errand_entries (home, score, item);

-- A row for each worker, with its lease and its last reply.
CREATE TABLE IF NOT EXISTS errand_workers (
  id TEXT COLLATE "C" NOT NULL,
  namespace TEXT COLLATE "C" NOT NULL,
  home TEXT COLLATE "C",
  lease BIGINT,
  content BYTEA NOT NULL,
  reply BYTEA NOT NULL,
  PRIMARY KEY (id, namespace)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);
CREATE INDEX IF NOT EXISTS errand_workers_home ON errand_workers (home, lease, id);

-- Calls from applications' transactions, until the next client accepts them.
CREATE TABLE IF NOT EXISTS errand_inbox (
  id TEXT COLLATE "C" NOT NULL,
  seq BIGINT GENERATED ALWAYS AS IDENTITY,
  namespace TEXT COLLATE "C" NOT NULL,
  key_hash TEXT COLLATE "C",
  content BYTEA NOT NULL,
  PRIMARY KEY (id)
) WITH (autovacuum_vacuum_scale_factor = 0.02, autovacuum_vacuum_cost_delay = 0, vacuum_truncate = false);
CREATE INDEX IF NOT EXISTS errand_inbox_order ON errand_inbox (namespace, seq);
CREATE INDEX IF NOT EXISTS errand_inbox_key ON errand_inbox (key_hash) WHERE key_hash IS NOT NULL;

-- Ended runs.
CREATE TABLE IF NOT EXISTS errand_history (
  id TEXT COLLATE "C" NOT NULL,
  namespace TEXT COLLATE "C" NOT NULL,
  ended_at BIGINT NOT NULL,
  state BIGINT NOT NULL,
  duration BIGINT,
  all_hash TEXT COLLATE "C" NOT NULL,
  task_hash TEXT COLLATE "C" NOT NULL,
  key_hash TEXT COLLATE "C",
  state_hash TEXT COLLATE "C",
  overflow BIGINT NOT NULL,
  content BYTEA NOT NULL,
  PRIMARY KEY (id, namespace)
);
CREATE INDEX IF NOT EXISTS errand_history_all ON errand_history (all_hash, ended_at, id);
CREATE INDEX IF NOT EXISTS errand_history_task ON errand_history (task_hash, ended_at, id);
CREATE INDEX IF NOT EXISTS errand_history_key ON errand_history (key_hash, ended_at, id) WHERE key_hash IS NOT NULL;
CREATE INDEX IF NOT EXISTS errand_history_state ON errand_history (state_hash, ended_at, id) WHERE state_hash IS NOT NULL;

INSERT INTO errand_schema (version) VALUES (1);
