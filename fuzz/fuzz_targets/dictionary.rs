//! Any bytes as a stored dictionary, with its length and checksum made right, are refused or give a code that works.

#![no_main]

use tunstall::__private::Kernel;
use tunstall::Code;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let sealed = tunstall_tests::reference::sealed(bytes);
    let Ok(code) = Code::from_bytes(&sealed) else { return };

    let (coder, symbols) = (code.coder(), code.alphabet().symbols());
    // 24 bytes are a whole number of values of every type.
    let input: Vec<u8> =
        bytes.repeat(24).iter().map(|&byte| symbols[usize::from(byte) % symbols.len()]).collect();
    let message = coder.encode(&input).unwrap();
    assert_eq!(coder.with_kernel(Kernel::PLAIN).encode(&input).unwrap(), message);
    assert_eq!(coder.decode(&message).unwrap(), input);
    assert_eq!(
        Code::from_bytes(&code.to_bytes()).unwrap().coder().fingerprint(),
        coder.fingerprint()
    );
});
