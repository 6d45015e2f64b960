-- The migrations that have been applied.
CREATE TABLE IF NOT EXISTS errand_schema (
  version INT NOT NULL,
  PRIMARY KEY (version)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- A row for each run, with its places in up to three indexes.
CREATE TABLE IF NOT EXISTS errand_runs (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  namespace VARBINARY(400) NOT NULL,
  home VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  score BIGINT,
  timer VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  due BIGINT,
  news VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  news_at BIGINT,
  content LONGBLOB NOT NULL,
  PRIMARY KEY (id, namespace),
  KEY errand_runs_home (home, score, id),
  KEY errand_runs_timer (timer, due, id),
  KEY errand_runs_news (news, news_at, id)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- Keys, limits, queues, schedules, strikes, and the large parts of runs.
CREATE TABLE IF NOT EXISTS errand_records (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  namespace VARBINARY(400) NOT NULL,
  home VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  name LONGBLOB,
  content LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY errand_records_home (home)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- Links between runs, the waiters of limits, and endings that the history lacks.
CREATE TABLE IF NOT EXISTS errand_entries (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  namespace VARBINARY(400) NOT NULL,
  home VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  score BIGINT NOT NULL,
  item VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  name LONGTEXT CHARACTER SET ascii NOT NULL,
  PRIMARY KEY (id),
  KEY errand_entries_home (home, score, item)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- A row for each worker, with its lease and its last reply.
CREATE TABLE IF NOT EXISTS errand_workers (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  namespace VARBINARY(400) NOT NULL,
  home VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  lease BIGINT,
  content LONGBLOB NOT NULL,
  reply LONGBLOB NOT NULL,
  PRIMARY KEY (id, namespace),
  KEY errand_workers_home (home, lease, id)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- Calls from applications' transactions, until the next client accepts them.
CREATE TABLE IF NOT EXISTS errand_inbox (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  seq BIGINT NOT NULL AUTO_INCREMENT,
  namespace VARBINARY(400) NOT NULL,
  key_hash VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  content LONGBLOB NOT NULL,
  PRIMARY KEY (id),
  KEY errand_inbox_seq (seq),
  KEY errand_inbox_order (namespace, seq),
  KEY errand_inbox_key (key_hash)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- What has changed in the last minute, for the clients that poll.
CREATE TABLE IF NOT EXISTS errand_hints (
  seq BIGINT NOT NULL AUTO_INCREMENT,
  namespace VARBINARY(400) NOT NULL,
  made_at BIGINT NOT NULL,
  content LONGTEXT CHARACTER SET ascii NOT NULL,
  PRIMARY KEY (seq)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

-- Ended runs.
CREATE TABLE IF NOT EXISTS errand_history (
  id VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  namespace VARBINARY(400) NOT NULL,
  ended_at BIGINT NOT NULL,
  state BIGINT NOT NULL,
  duration BIGINT,
  all_hash VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  task_hash VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin NOT NULL,
  key_hash VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  state_hash VARCHAR(32) CHARACTER SET ascii COLLATE ascii_bin,
  overflow BIGINT NOT NULL,
  content LONGBLOB NOT NULL,
  PRIMARY KEY (id, namespace),
  KEY errand_history_all (all_hash, ended_at, id),
  KEY errand_history_task (task_hash, ended_at, id),
  KEY errand_history_key (key_hash, ended_at, id),
  KEY errand_history_state (state_hash, ended_at, id)
) ENGINE = InnoDB ROW_FORMAT = DYNAMIC;

INSERT INTO errand_schema (version) VALUES (1);
