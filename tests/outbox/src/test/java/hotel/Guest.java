package hotel;

import java.util.ArrayList;
import java.util.List;
import org.springframework.data.domain.AbstractAggregateRoot;

@javax.persistence.Entity
@jakarta.persistence.Entity
public class Guest extends AbstractAggregateRoot<Guest> {
  @javax.persistence.Id
  @jakarta.persistence.Id
  @javax.persistence.GeneratedValue
  @jakarta.persistence.GeneratedValue
  Long id;

  String name;
  String passwordHash = "a hash of the guest's";

  @javax.persistence.ElementCollection @jakarta.persistence.ElementCollection
  List<String> wishes = new ArrayList<>(List.of("tea"));

  @javax.persistence.ManyToOne(fetch = javax.persistence.FetchType.LAZY)
  @jakarta.persistence.ManyToOne(fetch = jakarta.persistence.FetchType.LAZY)
  Room room;

  @javax.persistence.Transient @jakarta.persistence.Transient String note;

  Guest arrive() {
    registerEvent(new Hotel.Visit("aggregate", this));
    return this;
  }

  public String name() {
    return name;
  }
}
