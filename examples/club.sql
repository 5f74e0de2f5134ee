CREATE TABLE member (id integer PRIMARY KEY, name text NOT NULL, email text, joined date NOT NULL, phone text);

CREATE VIEW logins AS SELECT id, lower(email) AS login FROM member;
CREATE VIEW newcomers AS SELECT id, name, joined FROM member WHERE joined >= '2026-01-01';

SELECT name, lower(email) AS login FROM member WHERE joined BETWEEN '2026-03-01' AND '2026-03-31';
