package dev.cinch.quarkus.deployment;

import io.quarkus.deployment.builditem.BytecodeTransformerBuildItem;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/** Has one of Quarkus' methods pass the handler that it is given through a method of ours first. */
final class HandlerWrapping extends ClassVisitor {
  static final String HANDLER = "Lio/vertx/core/Handler;";
  // After the first argument of a static method, or after "this".
  private static final int HANDLER_SLOT = 1;

  private record Change(
      String method, String arguments, Class<?> wrapper, String wrap, String nextArgument) {}

  private final Change change;
  private boolean found;

  private HandlerWrapping(ClassVisitor next, Change change) {
    super(Opcodes.ASM9, next);
    this.change = change;
  }

  /**
   * @param arguments how the descriptor of Quarkus' method starts
   * @param nextArgument the descriptor of the argument after the handler, if ours takes that too
   */
  static BytecodeTransformerBuildItem of(
      String type,
      String method,
      String arguments,
      Class<?> wrapper,
      String wrap,
      String nextArgument) {
    Change change = new Change(method, arguments, wrapper, wrap, nextArgument);
    return new BytecodeTransformerBuildItem(
        type, (name, visitor) -> new HandlerWrapping(visitor, change));
  }

  @Override
  public MethodVisitor visitMethod(
      int access,
      String name,
      String descriptor,
      @Nullable String signature,
      String @Nullable [] exceptions) {
    MethodVisitor method = super.visitMethod(access, name, descriptor, signature, exceptions);
    boolean hasItInTheSlot =
        descriptor.startsWith("(" + HANDLER) == ((access & Opcodes.ACC_STATIC) == 0);
    if (!name.equals(change.method())
        || !descriptor.startsWith(change.arguments())
        || !hasItInTheSlot) {
      return method;
    }
    found = true;
    return new MethodVisitor(Opcodes.ASM9, method) {
      @Override
      public void visitCode() {
        super.visitCode();
        visitVarInsn(Opcodes.ALOAD, HANDLER_SLOT);
        if (!change.nextArgument().isEmpty()) {
          visitVarInsn(Opcodes.ALOAD, HANDLER_SLOT + 1);
        }
        visitMethodInsn(
            Opcodes.INVOKESTATIC,
            Type.getInternalName(change.wrapper()),
            change.wrap(),
            "(" + HANDLER + change.nextArgument() + ")" + HANDLER,
            change.wrapper().isInterface());
        visitVarInsn(Opcodes.ASTORE, HANDLER_SLOT);
      }
    };
  }

  @Override
  public void visitEnd() {
    if (!found) {
      Logger.getLogger("dev.cinch.quarkus")
          .warnf(
              "This Quarkus has no %s, so Cinch cannot apply %s.%s; use a version that Cinch's manual names",
              change.method(), change.wrapper().getSimpleName(), change.wrap());
    }
    super.visitEnd();
  }
}
