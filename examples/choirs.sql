CREATE TABLE singer (id integer PRIMARY KEY, name text NOT NULL, choir text, phone text);

CREATE VIEW names AS SELECT id, name FROM singer;
CREATE VIEW choirs AS SELECT choir, array_agg(id) AS members FROM singer GROUP BY choir;

SELECT choir, array_agg(name) AS names FROM singer WHERE choir <> 'guests' GROUP BY choir;
