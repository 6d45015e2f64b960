-- The migrations that have been applied.
CREATE TABLE IF NOT EXISTS errand_schema (
  version INT NOT NULL,
  PRIMARY KEY (version)
);

-- A row for each run, with its places in up to three indexes.
CREATE TABLE IF NOT EXISTS errand_runs (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  home VARCHAR_CASESENSITIVE(32),
  score BIGINT,
  timer VARCHAR_CASESENSITIVE(32),
  due BIGINT,
  news VARCHAR_CASESENSITIVE(32),
  news_at BIGINT,
  content VARBINARY NOT NULL,
  PRIMARY KEY (id, namespace)
);
CREATE INDEX IF NOT EXISTS errand_runs_home ON errand_runs (home, score, id);
CREATE INDEX IF NOT EXISTS errand_runs_timer ON errand_runs (timer, due, id);
CREATE INDEX IF NOT EXISTS errand_runs_news ON errand_runs (news, news_at, id);

-- Keys, limits, queues, schedules, strikes, and the large parts of runs.
CREATE TABLE IF NOT EXISTS errand_records (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  home VARCHAR_CASESENSITIVE(32),
  name VARBINARY,
  content VARBINARY NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX IF NOT EXISTS errand_records_home ON errand_records (home);

-- Links between runs, the waiters of limits, and endings that the history lacks.
CREATE TABLE IF NOT EXISTS errand_entries (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  home VARCHAR_CASESENSITIVE(32) NOT NULL,
  score BIGINT NOT NULL,
  item VARCHAR_CASESENSITIVE(32) NOT NULL,
  name VARCHAR_CASESENSITIVE NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX IF NOT EXISTS errand_entries_home ON errand_entries (home, score, item);

-- A row for each worker, with its lease and its last reply.
CREATE TABLE IF NOT EXISTS errand_workers (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  home VARCHAR_CASESENSITIVE(32),
  lease BIGINT,
  content VARBINARY NOT NULL,
  reply VARBINARY NOT NULL,
  PRIMARY KEY (id, namespace)
);
CREATE INDEX IF NOT EXISTS errand_workers_home ON errand_workers (home, lease, id);

-- Calls from applications' transactions, until the next client accepts them.
CREATE TABLE IF NOT EXISTS errand_inbox (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  seq BIGINT GENERATED ALWAYS AS IDENTITY,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  key_hash VARCHAR_CASESENSITIVE(32),
  content VARBINARY NOT NULL,
  PRIMARY KEY (id)
);
CREATE INDEX IF NOT EXISTS errand_inbox_order ON errand_inbox (namespace, seq);
CREATE INDEX IF NOT EXISTS errand_inbox_key ON errand_inbox (key_hash);

-- What has changed in the last minute, for the clients that poll.
CREATE TABLE IF NOT EXISTS errand_hints (
  seq BIGINT GENERATED ALWAYS AS IDENTITY,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  made_at BIGINT NOT NULL,
  content VARCHAR_CASESENSITIVE NOT NULL,
  PRIMARY KEY (seq)
);

-- Ended runs.
CREATE TABLE IF NOT EXISTS errand_history (
  id VARCHAR_CASESENSITIVE(32) NOT NULL,
  namespace VARCHAR_CASESENSITIVE(200) NOT NULL,
  ended_at BIGINT NOT NULL,
  state BIGINT NOT NULL,
  duration BIGINT,
  all_hash VARCHAR_CASESENSITIVE(32) NOT NULL,
  task_hash VARCHAR_CASESENSITIVE(32) NOT NULL,
  key_hash VARCHAR_CASESENSITIVE(32),
  state_hash VARCHAR_CASESENSITIVE(32),
  overflow BIGINT NOT NULL,
  content VARBINARY NOT NULL,
  PRIMARY KEY (id, namespace)
);
CREATE INDEX IF NOT EXISTS errand_history_all ON errand_history (all_hash, ended_at, id);
CREATE INDEX IF NOT EXISTS errand_history_task ON errand_history (task_hash, ended_at, id);
CREATE INDEX IF NOT EXISTS errand_history_key ON errand_history (key_hash, ended_at, id);
CREATE INDEX IF NOT EXISTS errand_history_state ON errand_history (state_hash, ended_at, id);

INSERT INTO errand_schema (version) VALUES (1);
