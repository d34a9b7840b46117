CREATE TABLE IF NOT EXISTS eventweaver_outbox (
  id BIGINT AUTO_INCREMENT PRIMARY KEY,
  listener MEDIUMTEXT NOT NULL,
  signature MEDIUMTEXT NOT NULL,
  bean MEDIUMTEXT NOT NULL,
  event MEDIUMTEXT NOT NULL,
  payload MEDIUMTEXT NOT NULL,
  strand BIGINT NOT NULL,
  keyed BOOLEAN NOT NULL,
  origin VARCHAR(200) NOT NULL,
  created BIGINT NOT NULL,
  due BIGINT,
  attempts INTEGER DEFAULT 0 NOT NULL,
  failure MEDIUMTEXT
) ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin;
CREATE INDEX IF NOT EXISTS eventweaver_outbox_strand ON eventweaver_outbox (strand, id);
CREATE TABLE IF NOT EXISTS eventweaver_outbox_format (version INTEGER PRIMARY KEY);
INSERT INTO eventweaver_outbox_format SELECT 1 WHERE NOT EXISTS (SELECT 1 FROM eventweaver_outbox_format);
