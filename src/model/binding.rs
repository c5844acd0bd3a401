//! The only unsafe code: ownership of one Verilated model behind the C shim.
#![allow(unsafe_code)]

use std::ffi::CString;
use std::ptr::NonNull;

#[allow(non_camel_case_types, dead_code, reason = "generated from shim/norbench.h")]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/bindings.rs"));
}

use generated::{nor_create, nor_create_described, nor_model};
pub(super) use generated::{nor_inputs as Inputs, nor_outputs as Outputs};

pub(super) const DESCRIPTION_WORDS: usize = generated::NOR_DESCRIPTION_WORDS as usize;

pub(super) struct Verilated {
    model: NonNull<nor_model>,
    step: unsafe extern "C" fn(*mut nor_model, *const Inputs, *mut Outputs),
    destroy: unsafe extern "C" fn(*mut nor_model),
}

// SAFETY: each model has a Verilator context of its own, and keeps no pointer to thread-local
// state between calls. `&mut self` rules out two calls at once.
unsafe impl Send for Verilated {}

impl Verilated {
    /// `None` if `rtl/parts` has no part of that name.
    pub fn new(name: &str, straps: u32, inputs: &Inputs) -> Option<Self> {
        let name = CString::new(name).ok()?;
        // SAFETY: both pointers are valid for the call, and the shim keeps neither.
        Self::adopt(unsafe { nor_create(name.as_ptr(), straps, inputs) })
    }

    /// The generic core.
    pub fn described(
        description: &[u32; DESCRIPTION_WORDS],
        straps: u32,
        inputs: &Inputs,
    ) -> Option<Self> {
        // SAFETY: likewise, and the shim reads just so many words.
        Self::adopt(unsafe { nor_create_described(description.as_ptr(), straps, inputs) })
    }

    /// `model` is null, or fresh from the shim.
    fn adopt(model: *mut nor_model) -> Option<Self> {
        let model = NonNull::new(model)?;
        // SAFETY: the shim has just initialized the model, and nothing else refers to it.
        let calls = unsafe { model.as_ref() };
        Some(Self { model, step: calls.step?, destroy: calls.destroy? })
    }

    /// One clock edge.
    #[inline]
    pub fn step(&mut self, inputs: &Inputs, outputs: &mut Outputs) {
        // SAFETY: the model lives until `drop`, and `step` is its own. The RTL cuts every index
        // to the size of its array, so no input can make it stray.
        unsafe { (self.step)(self.model.as_ptr(), inputs, outputs) }
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the model came from `nor_create`, and is not used again.
        unsafe { (self.destroy)(self.model.as_ptr()) }
    }
}
