//! The kernels that this crate ships, one for each n from 6 to 16.

use super::NeedsKernel;

macro_rules! kernels {
    ($($n:literal $name:ident),*) => {
        $(sjt_macros::sjt_kernel!(@crate n = $n);)*

        /// Compiles `job` for one kernel: arms that a constant rules out are never instantiated.
        #[inline]
        pub fn for_constant<const N: usize, J: NeedsKernel>(job: J) -> J::Output {
            $(if const { N == $n } {
                return job.with_kernel::<$n, $name>();
            })*
            job.without_kernel(N)
        }

        /// Compiles `job` for every kernel.
        #[inline]
        pub fn for_value<J: NeedsKernel>(n: usize, job: J) -> J::Output {
            match n {
                $($n => job.with_kernel::<$n, $name>(),)*
                _ => job.without_kernel(n),
            }
        }
    };
}

kernels!(
    6 Kernel6, 7 Kernel7, 8 Kernel8, 9 Kernel9, 10 Kernel10, 11 Kernel11,
    12 Kernel12, 13 Kernel13, 14 Kernel14, 15 Kernel15, 16 Kernel16
);
