package dev.eventweaver.agent.check.heap;

import static java.util.Objects.requireNonNull;

import dev.eventweaver.agent.support.jvm.Classes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import net.bytebuddy.jar.asm.ClassReader;
import net.bytebuddy.jar.asm.ClassVisitor;
import net.bytebuddy.jar.asm.Handle;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import org.jspecify.annotations.Nullable;

/**
 * The source file of a class, and the lines and steps of its methods. It is empty if the class file
 * cannot be read.
 */
public final class Bytecode {
  private static final Pattern CHANGES_CONTAINER =
      Pattern.compile(
          "(add|put|remove|clear|set|append|insert|delete|push|pop|poll|offer|sort|replace|retain|compute|merge|increment|decrement|getAnd).*");

  private final String className;
  private final ClassLoader loader;
  private final Map<String, List<Step>> steps = new HashMap<>();
  private final Map<String, Integer> firstLines = new HashMap<>();
  private @Nullable String source;

  private record Step(int opcode, String owner, String name, int line) {
    boolean changesContainer() {
      return (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE)
          || (usesJdk() && CHANGES_CONTAINER.matcher(name).matches());
    }

    boolean usesJdk() {
      return opcode >= Opcodes.INVOKEVIRTUAL
          && owner.startsWith("java.")
          && !name.equals("valueOf")
          && !name.equals("<init>");
    }
  }

  public Bytecode(String className, ClassLoader loader) {
    this.className = className;
    this.loader = loader;
    try {
      byte[] file = Classes.bytes(className, loader);
      if (file != null) {
        new ClassReader(file).accept(new Reading(), ClassReader.SKIP_FRAMES);
      }
    } catch (IOException | IllegalArgumentException unreadable) {
      // Nothing is then claimed of it.
    }
  }

  /** By its package, as {@code shop/Mailer.java}. */
  public @Nullable String source() {
    return source == null
        ? null
        : className.substring(0, className.lastIndexOf('.') + 1).replace('.', '/') + source;
  }

  /** 0 if it is not known, as for overloads. */
  public int firstLine(String method) {
    return firstLines.getOrDefault(method, 0);
  }

  public boolean has(String method) {
    return steps.containsKey(method);
  }

  /**
   * Whether a method has code that could make a change, itself or through the class that declares
   * the field.
   *
   * @param fromLine where to begin in the method, or 0. From a line on, a change to any container
   *     counts, as the method may have made it; otherwise only one to what was just read from that
   *     field
   */
  public boolean mayMake(Snapshot.Change change, String method, int fromLine) {
    int hash = change.field().indexOf('#');
    String field = change.field().substring(hash + 1);
    Bytecode declaring = hash < 0 ? null : new Bytecode(change.field().substring(0, hash), loader);
    boolean container =
        !Classes.isApplication(change.object().getClass()) || change.object().getClass().isArray();
    return mayMake(
        field, declaring, reachedFrom(method, fromLine), container, fromLine > 0 || hash < 0);
  }

  private static boolean mayMake(
      String field,
      @Nullable Bytecode declaring,
      List<Step> code,
      boolean container,
      boolean anyContainer) {
    boolean holding = false;
    for (Step step : code) {
      boolean delegates =
          declaring != null
              && step.opcode >= Opcodes.INVOKEVIRTUAL
              && !step.owner.startsWith("java.")
              && !step.name.equals("<init>")
              && declaring.has(step.name);
      if ((step.opcode == Opcodes.PUTFIELD && step.name.equals(field))
          || (container && (holding || anyContainer) && step.changesContainer())
          || (delegates
              && mayMake(
                  field,
                  null,
                  requireNonNull(declaring).reachedFrom(step.name, 0),
                  container,
                  false))) {
        return true;
      }
      holding =
          delegates
              || (step.opcode == Opcodes.GETFIELD && step.name.equals(field))
              || (holding && !step.usesJdk());
    }
    return false;
  }

  /** The steps of a method, of its lambdas, and of the methods of this class that those call. */
  private List<Step> reachedFrom(String method, int fromLine) {
    List<String> methods = new ArrayList<>(List.of(method));
    List<Step> reached = new ArrayList<>();
    for (int i = 0; i < methods.size(); i++) {
      for (Step step : steps.getOrDefault(methods.get(i), List.of())) {
        if (i == 0 && step.line < fromLine) {
          continue;
        }
        reached.add(step);
        if (step.opcode >= Opcodes.INVOKEVIRTUAL
            && step.owner.equals(className)
            && !methods.contains(step.name)) {
          methods.add(step.name);
        }
      }
    }
    return reached;
  }

  private final class Reading extends ClassVisitor {
    Reading() {
      super(Opcodes.ASM9);
    }

    @Override
    public void visitSource(@Nullable String file, @Nullable String debug) {
      source = file;
    }

    @Override
    public @Nullable MethodVisitor visitMethod(
        int access,
        String method,
        String descriptor,
        @Nullable String signature,
        String @Nullable [] exceptions) {
      if ((access & Opcodes.ACC_BRIDGE) != 0) {
        return null;
      }
      if (steps.containsKey(method)) {
        firstLines.put(method, 0);
      }
      List<Step> own = steps.computeIfAbsent(method, unused -> new ArrayList<>());
      return new MethodVisitor(Opcodes.ASM9) {
        private int current;

        @Override
        public void visitLineNumber(int line, Label start) {
          firstLines.putIfAbsent(method, line);
          current = line;
        }

        @Override
        public void visitInsn(int opcode) {
          if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE) {
            own.add(new Step(opcode, "", "", current));
          }
        }

        @Override
        public void visitFieldInsn(int opcode, String owner, String name, String type) {
          own.add(new Step(opcode, owner.replace('/', '.'), name, current));
        }

        @Override
        public void visitMethodInsn(
            int opcode, String owner, String name, String type, boolean isInterface) {
          own.add(new Step(opcode, owner.replace('/', '.'), name, current));
        }

        @Override
        public void visitInvokeDynamicInsn(
            String name, String type, Handle bootstrap, Object... arguments) {
          Handle called =
              arguments.length > 1 && arguments[1] instanceof Handle lambda ? lambda : bootstrap;
          own.add(
              new Step(
                  Opcodes.INVOKEDYNAMIC,
                  called.getOwner().replace('/', '.'),
                  called.getName(),
                  current));
        }
      };
    }
  }
}
