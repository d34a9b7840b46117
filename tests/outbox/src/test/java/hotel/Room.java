package hotel;

import java.io.Serializable;

@javax.persistence.Entity
@jakarta.persistence.Entity
public class Room {
  @javax.persistence.Embeddable
  @jakarta.persistence.Embeddable
  public static class Key implements Serializable {
    int storey = 1;
    int door = 2;

    @Override
    public boolean equals(Object other) {
      return other instanceof Key that && storey == that.storey && door == that.door;
    }

    @Override
    public int hashCode() {
      return storey;
    }
  }

  @javax.persistence.EmbeddedId @jakarta.persistence.EmbeddedId Key number = new Key();
  @javax.persistence.Lob @jakarta.persistence.Lob String outlook = "sea";

  public String outlook() {
    return outlook;
  }
}
