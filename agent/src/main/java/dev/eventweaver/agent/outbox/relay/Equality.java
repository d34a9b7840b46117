package dev.eventweaver.agent.outbox.relay;

import dev.eventweaver.agent.support.jvm.Classes;
import dev.eventweaver.agent.support.jvm.Fields;
import dev.eventweaver.agent.support.model.TypeNames;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Field;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.Handle;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * The fields by which a class compares and hashes its objects, from its class files. It does not
 * refer to the class.
 */
final class Equality {
  private static final Set<String> BY_IDENTITY = Set.of("getClass", "identityHashCode");

  /**
   * For each method name of the class and its superclasses: the fields that it reads, and the
   * methods that it calls.
   */
  private final Map<String, Set<String>> reads = new HashMap<>();

  private final Map<String, Set<String>> calls = new HashMap<>();
  private final Set<String> compared;
  private final Set<String> hashed;
  private final boolean byValue;
  private final boolean hashesOnlyFields;

  Equality(Class<?> type) {
    for (Class<?> each = type; Classes.isApplication(each); each = each.getSuperclass()) {
      read(each);
    }
    Set<String> hashing = reachedFrom("hashCode");
    compared = fieldsOf(reachedFrom("equals"));
    hashed = fieldsOf(hashing);
    byValue = calls.containsKey("equals");
    // The hash of a record is not specified, and one of no fields is a constant or an identity.
    hashesOnlyFields =
        byValue
            && !hashed.isEmpty()
            && Collections.disjoint(hashing, BY_IDENTITY)
            && !hashing.contains("ObjectMethods");
  }

  boolean isByValue() {
    return byValue;
  }

  boolean hashesOnlyFields() {
    return hashesOnlyFields;
  }

  Stream<@Nullable Object> compared(Object object) {
    return valuesOf(compared, object);
  }

  Stream<@Nullable Object> hashed(Object object) {
    return valuesOf(hashed, object);
  }

  private static Stream<@Nullable Object> valuesOf(Set<String> names, Object object) {
    return Fields.ofInstances(object.getClass()).stream()
        .filter(field -> names.contains(field.getName()))
        .sorted(Comparator.comparing(Field::getName))
        .map(field -> Fields.read(field, object));
  }

  private Set<String> reachedFrom(String method) {
    Set<String> reached = new HashSet<>();
    for (Deque<String> next = new ArrayDeque<>(List.of(method)); !next.isEmpty(); ) {
      String name = next.remove();
      if (reached.add(name)) {
        next.addAll(calls.getOrDefault(name, Set.of()));
      }
    }
    return reached;
  }

  private Set<String> fieldsOf(Set<String> methods) {
    return methods.stream()
        .flatMap(method -> reads.getOrDefault(method, Set.of()).stream())
        .collect(Collectors.toSet());
  }

  private void read(Class<?> type) {
    try {
      byte[] file = Classes.bytes(type.getName(), type.getClassLoader());
      if (file != null) {
        new ClassReader(file)
            .accept(new Reading(), ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private final class Reading extends ClassVisitor {
    Reading() {
      super(Opcodes.ASM9);
    }

    @Override
    public MethodVisitor visitMethod(
        int access,
        String method,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      Set<String> fields = reads.computeIfAbsent(method, unused -> new HashSet<>());
      Set<String> called = calls.computeIfAbsent(method, unused -> new HashSet<>());
      return new MethodVisitor(Opcodes.ASM9) {
        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String type) {
          if (opcode == Opcodes.GETFIELD) {
            fields.add(name);
          }
        }

        @Override
        public void visitMethodInsn(
            int opcode, String owner, String name, String type, boolean isInterface) {
          called.add(name);
        }

        /** A record's methods get their fields this way. */
        @Override
        public void visitInvokeDynamicInsn(
            String name, String type, Handle factory, Object... arguments) {
          called.add(TypeNames.simple(factory.getOwner().replace('/', '.')));
          for (Object argument : arguments) {
            if (argument instanceof Handle getter && getter.getTag() == Opcodes.H_GETFIELD) {
              fields.add(getter.getName());
            }
          }
        }
      };
    }
  }
}
