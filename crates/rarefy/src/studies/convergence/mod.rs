//! How the error of a case falls as its mesh, step, velocity grid or ε is refined.

mod comparison;
mod diagnosis;
mod field;
mod files;
mod level;
mod options;
mod reference;
mod refinement;
mod runner;
mod space;
mod steady;
mod study;
mod trend;

pub use self::comparison::{ComparedStudy, Comparison, converge_over, converge_over_with};
pub use self::level::Level;
pub use self::options::{ConvergenceOptions, Refine};
pub use self::reference::Reference;
pub use self::study::{Convergence, converge, converge_with};
pub use self::trend::ResultTrend;
