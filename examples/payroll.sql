CREATE TABLE employee (
    id      int PRIMARY KEY,
    name    text NOT NULL,
    salary  int NOT NULL,
    bonus   int,
    iban    text,
    retired boolean NOT NULL
);
CREATE VIEW directory AS SELECT id, name FROM employee;
CREATE VIEW tax_bands AS SELECT id, salary FROM employee WHERE NOT retired;
CREATE VIEW bonus_pool AS SELECT sum(bonus) FROM employee;
CREATE VIEW payments AS SELECT iban, salary FROM employee;

CREATE ROLE staff;
CREATE ROLE intern IN ROLE staff;
GRANT SELECT ON directory, bonus_pool TO intern;
GRANT SELECT ON tax_bands TO staff;
