package parity;

import java.util.HashSet;
import java.util.Set;

@javax.persistence.Entity
@jakarta.persistence.Entity
@javax.persistence.Table(schema = "public")
@jakarta.persistence.Table(schema = "public")
public class Buyer {
  @javax.persistence.Id @jakarta.persistence.Id int id;

  @javax.persistence.ElementCollection
  @jakarta.persistence.ElementCollection
  @javax.persistence.CollectionTable(schema = "public")
  @jakarta.persistence.CollectionTable(schema = "public")
  Set<String> addresses = new HashSet<>();
}
