package faulty;

import java.util.ArrayList;
import java.util.List;

@javax.persistence.Entity
@jakarta.persistence.Entity
public class Guest {
  @javax.persistence.Id @jakarta.persistence.Id Long id;
  String name = "guest";

  @javax.persistence.ElementCollection @jakarta.persistence.ElementCollection
  List<String> tags = new ArrayList<>();

  protected Guest() {}

  Guest(long id) {
    this.id = id;
  }
}
