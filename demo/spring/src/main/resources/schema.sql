create table orders (id bigint primary key, item varchar(100) not null, quantity int not null);
create table stock (item varchar(100) primary key, quantity int not null);
insert into stock values ('teapot', 6);
