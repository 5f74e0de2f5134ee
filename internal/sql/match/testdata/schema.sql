CREATE TABLE region (id integer PRIMARY KEY, name text NOT NULL);
CREATE TABLE shop (id integer PRIMARY KEY, name text NOT NULL, region_id integer NOT NULL REFERENCES region, size integer);
CREATE TABLE clerk (id integer PRIMARY KEY, shop_id integer NOT NULL REFERENCES shop, name text, pay integer NOT NULL, bonus integer,
  boss_id integer REFERENCES clerk);
CREATE TABLE child (clerk_id integer NOT NULL, name text NOT NULL, age integer);
CREATE TABLE item (id integer PRIMARY KEY, brand varchar(20), price numeric(8,2) NOT NULL, tags text[]);
CREATE TABLE sale (id bigint PRIMARY KEY, shop_id integer NOT NULL REFERENCES shop, item_id integer REFERENCES item,
  day date NOT NULL, at timestamp NOT NULL, qty integer, amount numeric(10,2), paid boolean, channel text);
CREATE TABLE refund (id bigint PRIMARY KEY, shop_id integer NOT NULL REFERENCES shop, day date NOT NULL, amount numeric(10,2));
