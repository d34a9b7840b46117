package shop;

@javax.persistence.Entity
@jakarta.persistence.Entity
public class Customer {
  @javax.persistence.Id @jakarta.persistence.Id public int id;
}
