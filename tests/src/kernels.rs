//! Checks each kernel that this CPU has against the plain loops.

use tunstall::__private::Kernel;
use tunstall_core::Code;

/// Every kernel must give the same message or the same error, and decode it, in buffers of exact size.
pub fn check(code: &Code, input: &[u8]) {
    let plain = code.coder().with_kernel(Kernel::PLAIN);
    let wanted = plain.encode(input);
    for kernel in Kernel::available() {
        let (coder, input) = (code.coder().with_kernel(kernel), Box::<[u8]>::from(input));
        assert!(
            coder.encode(&input) == wanted,
            "{} encodes {} symbols differently",
            kernel.name(),
            input.len()
        );
        let Ok(wanted) = &wanted else { continue };
        let mut message = vec![0; wanted.len()].into_boxed_slice();
        assert!(
            coder.encode_into(&input, &mut message) == Ok(wanted.len()) && *message == **wanted
        );
        let mut decoded = vec![0; input.len()].into_boxed_slice();
        assert!(
            coder.decode_into(&message, &mut decoded) == Ok(input.len()) && decoded == input,
            "{}",
            kernel.name()
        );
    }
}

/// Every kernel must give the same symbols or the same error, whatever the bytes.
pub fn check_damaged(code: &Code, message: &[u8]) {
    let message = Box::<[u8]>::from(message);
    let wanted = code.coder().with_kernel(Kernel::PLAIN).decode(&message);
    for kernel in Kernel::available() {
        assert!(code.coder().with_kernel(kernel).decode(&message) == wanted, "{}", kernel.name());
    }
}
