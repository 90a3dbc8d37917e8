create table notes (id int not null primary key, content varchar(100) not null);
