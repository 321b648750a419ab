//! Files joined into programs: predicates, inputs, the signed dependency graph, slices and unification.

mod config;
mod constants;
mod embedding;
mod entry;
mod files;
mod graph;
mod index;
mod layout;
mod loops;
mod order;
mod part;
mod queries;
mod question;
mod resolve;
mod rulings;
mod safety;
mod schedule;
mod slice;
mod step_settings;
mod timing;
mod trial;
mod unify;
mod unroll;
mod values;
mod whole;

pub use config::{CONFIG_NAME, Config, ConfigError, Group, Level, MEMORY_LIMITS, TIME_LIMITS};
pub use embedding::{Embedding, HOLE, Hosting, Quoting};
pub use entry::{Entry, Kind, Opaque};
pub use files::{
    EXTENSIONS, File, FileError, Files, canonical, files_below, files_near, hosts_below, is_a_host, plain, read_text,
};
pub use graph::{Dependencies, Traits, components};
pub use layout::{Included, Layout, Recipe, Unit, is_data, search_path};
pub use part::Part;
pub use rulings::{Ruling, Stance};
pub use safety::{UnsafeVariable, is_safe, safe_part, unsafe_variables};
pub use schedule::{Horizon, Schedule, Until, declared_parts, query};
pub use slice::{Member, Slice};
pub use step_settings::{Call, STEP_VARIABLE, StepSettings};
pub use trial::{Edit, Trial};
pub use unify::{HEAD_MARK, Unifier, may_match, original_name, renamed_apart};
pub use values::{Kinds, Range, Scope, Shape, Values};
pub use whole::{Impact, Mentions, Program};

/// A map that is copied in constant time, which is what makes a snapshot of a program free.
type SharedMap<K, V> = imbl::GenericHashMap<K, V, rustc_hash::FxBuildHasher, imbl::shared_ptr::DefaultSharedPtr>;
