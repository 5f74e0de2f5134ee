CREATE TABLE shop (id integer PRIMARY KEY, town text NOT NULL);
CREATE TABLE sale (id integer PRIMARY KEY, shop_id integer NOT NULL REFERENCES shop, sold_at timestamp NOT NULL, amount numeric(8, 2), till text);

CREATE MATERIALIZED VIEW daily AS
  SELECT shop_id, date_trunc('day', sold_at) AS day, sum(amount) AS total, count(*) AS sales FROM sale GROUP BY 1, 2;
CREATE MATERIALIZED VIEW by_shop AS SELECT shop_id, sum(amount) AS total FROM sale GROUP BY 1;
CREATE VIEW tills AS SELECT DISTINCT till FROM sale;

SELECT date_trunc('month', sold_at) AS month, count(*) AS sales FROM sale WHERE sold_at >= '2026-01-01' GROUP BY 1;
