//! Runs code with the widest vector instructions that the processor has.

/// As `fearless_simd::dispatch!`, but compiled for one level fewer, which shortens the first set-up.
/// SSE4.2 adds little to SSE2 for floats. Code on bytes and integers keeps the full macro.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch_floats {
    ($level:expr, $simd:pat => $work:expr) => {{
        let level: fearless_simd::Level = $level;
        match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some(token), ..) => dispatch_floats!(@with token, $simd => $work),
            (_, Some(token), _) => dispatch_floats!(@with token, $simd => $work),
            (.., Some(token)) => dispatch_floats!(@with token, $simd => $work),
            _ => unreachable!("every x86-64 processor has SSE2"),
        }
    }};
    (@with $token:ident, $simd:pat => $work:expr) => {{
        let $simd = $token;
        fearless_simd::Simd::vectorize($token, #[inline(always)] || $work)
    }};
}

#[cfg(not(target_arch = "x86_64"))]
macro_rules! dispatch_floats {
    ($level:expr, $simd:pat => $work:expr) => {
        fearless_simd::dispatch!($level, $simd => $work)
    };
}
