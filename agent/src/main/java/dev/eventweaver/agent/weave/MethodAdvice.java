package dev.eventweaver.agent.weave;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import net.bytebuddy.jar.asm.Label;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Weaves one join point into a method. Around advice amounts to:
 *
 * <pre>{@code
 * Object token = Bridge.enter(point, this, first, second);
 * try { result = body; } catch (Throwable t) { Bridge.exit(null, t, token); throw t; }
 * return Bridge.exit(result, null, token);
 * }</pre>
 */
final class MethodAdvice extends AdviceVisitor {
  private final MethodPoint point;
  private final String owner;
  private final boolean isStatic;
  private final Type[] arguments;
  private final Type returned;
  private final Label body = new Label();
  private final Label refused = new Label();

  MethodAdvice(MethodVisitor next, int firstFreeSlot, String owner, int access, MethodPoint point) {
    super(next, firstFreeSlot);
    this.point = point;
    this.owner = owner;
    isStatic = (access & Opcodes.ACC_STATIC) != 0;
    arguments = Type.getArgumentTypes(point.descriptor());
    returned = Type.getReturnType(point.descriptor());
  }

  @Override
  public void visitCode() {
    mv.visitCode();
    if (isRefusal()) {
      mv.visitInsn(Opcodes.ACONST_NULL);
      mv.visitVarInsn(Opcodes.ASTORE, token);
    } else {
      enter();
    }
    if (point.style() == JoinPoint.Style.ARGUMENT) {
      replaceArgument(isStatic ? 0 : 1, arguments[0]);
    }
    mv.visitLabel(body);
  }

  private void enter() {
    pushPoint(point.point());
    if (isStatic) {
      mv.visitLdcInsn(Type.getObjectType(owner));
    } else {
      mv.visitVarInsn(Opcodes.ALOAD, 0);
    }
    int passed = Math.min(2, arguments.length);
    for (int i = 0, slot = isStatic ? 0 : 1; i < passed; slot += arguments[i++].getSize()) {
      if (isObject(arguments[i])) {
        mv.visitVarInsn(Opcodes.ALOAD, slot);
      } else {
        mv.visitInsn(Opcodes.ACONST_NULL);
      }
    }
    callEnter(1 + passed);
    mv.visitVarInsn(Opcodes.ASTORE, token);
  }

  /** The argument must not be null, or there would have to be a branch, and a frame for it. */
  private void replaceArgument(int slot, Type type) {
    mv.visitVarInsn(Opcodes.ALOAD, token);
    mv.visitVarInsn(Opcodes.ALOAD, slot);
    firstNonNull(mv, type.getInternalName());
    mv.visitVarInsn(Opcodes.ASTORE, slot);
  }

  @Override
  public void visitInsn(int opcode) {
    boolean returns = opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
    if (returns && isRefusal()) {
      mv.visitJumpInsn(Opcodes.IFEQ, refused);
      mv.visitInsn(Opcodes.ICONST_1);
    } else if (returns && isAround()) {
      exitWithResult();
    }
    mv.visitInsn(opcode);
  }

  private void exitWithResult() {
    if (returned.getSort() == Type.BOOLEAN) {
      mv.visitInsn(Opcodes.DUP);
      mv.visitMethodInsn(
          Opcodes.INVOKESTATIC, "java/lang/Boolean", "valueOf", "(Z)Ljava/lang/Boolean;", false);
    } else if (!isObject(returned)) {
      mv.visitInsn(Opcodes.ACONST_NULL);
    }
    mv.visitInsn(Opcodes.ACONST_NULL);
    callExit();
    if (isObject(returned)) {
      mv.visitTypeInsn(Opcodes.CHECKCAST, returned.getInternalName());
    } else {
      mv.visitInsn(Opcodes.POP);
    }
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    if (isAround() || isRefusal()) {
      // Declared last, so that the method's own handlers come first.
      Label handler = new Label();
      mv.visitTryCatchBlock(body, handler, handler, null);
      afterBody(handler, "java/lang/Throwable");
      mv.visitInsn(Opcodes.DUP);
      mv.visitInsn(Opcodes.ACONST_NULL);
      mv.visitInsn(Opcodes.SWAP);
      callExit();
      mv.visitInsn(Opcodes.POP);
      mv.visitInsn(Opcodes.ATHROW);
    }
    if (isRefusal()) {
      afterBody(refused);
      mv.visitInsn(Opcodes.ICONST_0);
      exitWithResult();
      mv.visitInsn(Opcodes.IRETURN);
    }
    mv.visitMaxs(maxStack + 5, token + 1);
  }

  /** Begins code that the body jumps to. Only a refusal still needs the arguments there. */
  private void afterBody(Label label, Object... stack) {
    List<Object> locals = new ArrayList<>();
    if (isRefusal()) {
      locals.addAll(Collections.nCopies(isStatic ? 0 : 1, OBJECT));
      for (Type argument : arguments) {
        locals.addAll(
            Collections.nCopies(argument.getSize(), isObject(argument) ? OBJECT : Opcodes.TOP));
      }
    }
    mv.visitLabel(label);
    visitFrame(Opcodes.F_NEW, locals.size(), locals.toArray(), stack.length, stack);
    if (isRefusal()) {
      enter();
    }
  }

  /** Clears the token first, so that an exit which throws is not run again by the handler. */
  private void callExit() {
    mv.visitVarInsn(Opcodes.ALOAD, token);
    mv.visitInsn(Opcodes.ACONST_NULL);
    mv.visitVarInsn(Opcodes.ASTORE, token);
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        BRIDGE,
        "exit",
        "(Ljava/lang/Object;Ljava/lang/Throwable;Ljava/lang/Object;)Ljava/lang/Object;",
        false);
  }

  private boolean isAround() {
    return point.style() == JoinPoint.Style.AROUND;
  }

  private boolean isRefusal() {
    return point.style() == JoinPoint.Style.REFUSAL;
  }

  private static boolean isObject(Type type) {
    return type.getSort() >= Type.ARRAY;
  }
}
