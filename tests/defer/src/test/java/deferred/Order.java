package deferred;

/** Hibernate inserts it as it flushes, within the commit. */
@javax.persistence.Entity(name = "orders")
@jakarta.persistence.Entity(name = "orders")
public class Order {
  @javax.persistence.Id @jakarta.persistence.Id int id = 1;
}
