package checked;

import java.util.ArrayList;
import java.util.List;

@javax.persistence.Entity
@jakarta.persistence.Entity
public class Customer {
  @javax.persistence.Id @jakarta.persistence.Id Long id;
  @javax.persistence.Version @jakarta.persistence.Version Integer version;
  String name;

  @javax.persistence.ElementCollection @jakarta.persistence.ElementCollection
  List<String> tags = new ArrayList<>();

  protected Customer() {}

  Customer(long id, String name) {
    this.id = id;
    this.name = name;
  }

  public String name() {
    return name;
  }

  public void rename(String newName) {
    name = newName;
  }

  public List<String> tags() {
    return tags;
  }
}
