package dev.eventweaver.agent.weave;

import java.util.List;
import net.bytebuddy.jar.asm.MethodVisitor;
import net.bytebuddy.jar.asm.Opcodes;
import net.bytebuddy.jar.asm.Type;

/**
 * Reports an object whenever a constructor returns, along with the constructor's class and whether
 * it was called through {@code this(...)}. The outermost constructor is the one that belongs to the
 * object's own class and was not.
 *
 * <p>A delegating constructor raises a flag as the last thing before its call, and the one that it
 * calls takes the flag as its first. Nothing runs in between, so an exception cannot strand it.
 */
final class ConstructorAdvice extends AdviceVisitor {
  /** The flag's two join points, and those that hear of a return. */
  record Points(JoinPoint raiseFlag, JoinPoint takeFlag, List<JoinPoint> constructed) {}

  private final String owner;
  private final Points points;
  private final boolean classDelegates;

  /** Objects under construction by {@code new}, whose init calls are not this constructor's own. */
  private int pendingNews;

  /** Whether the next return is the early one that Mockito weaves in for a mocked construction. */
  private boolean mocked;

  ConstructorAdvice(
      MethodVisitor next, int firstFreeSlot, String owner, Points points, boolean classDelegates) {
    super(next, firstFreeSlot);
    this.owner = owner;
    this.points = points;
    this.classDelegates = classDelegates;
  }

  @Override
  public void visitCode() {
    mv.visitCode();
    if (classDelegates) {
      pushPoint(points.takeFlag());
      callEnter(0);
    } else {
      mv.visitInsn(Opcodes.ACONST_NULL);
    }
    mv.visitVarInsn(Opcodes.ASTORE, token);
  }

  @Override
  public void visitTypeInsn(int opcode, String type) {
    if (opcode == Opcodes.NEW) {
      pendingNews++;
    }
    mv.visitTypeInsn(opcode, type);
  }

  @Override
  public void visitMethodInsn(
      int opcode, String type, String name, String descriptor, boolean isInterface) {
    mocked |= name.equals("handleConstruction") && type.startsWith("org/mockito/");
    if (name.equals("<init>")) {
      if (pendingNews > 0) {
        pendingNews--;
      } else if (type.equals(owner)) {
        pushPoint(points.raiseFlag());
        callEnter(0);
        mv.visitInsn(Opcodes.POP);
      }
    }
    mv.visitMethodInsn(opcode, type, name, descriptor, isInterface);
  }

  @Override
  public void visitInsn(int opcode) {
    if (opcode == Opcodes.RETURN && mocked) {
      mocked = false;
    } else if (opcode == Opcodes.RETURN) {
      for (JoinPoint point : points.constructed()) {
        pushPoint(point);
        mv.visitVarInsn(Opcodes.ALOAD, 0);
        mv.visitLdcInsn(Type.getObjectType(owner));
        mv.visitVarInsn(Opcodes.ALOAD, token);
        callEnter(3);
        mv.visitInsn(Opcodes.POP);
      }
    }
    mv.visitInsn(opcode);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    mv.visitMaxs(maxStack + 4, token + 1);
  }
}
