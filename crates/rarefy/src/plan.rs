//! The time integrator of a case.

use rarefy_case::Method as Named;
use rarefy_time::{ImexTableau, Method, Projective, Tableau};

use crate::Result;
use crate::setup::Problem;

pub(crate) struct Plan {
    pub(crate) name: Named,
    pub(crate) method: Method,
    pub(crate) step: f64,
}

impl Plan {
    pub(crate) fn new(problem: &Problem) -> Result<Self> {
        let (case, time) = (&problem.case, &problem.case.spec().time);
        let missing = |key: &str| case.error(key, "is missing", "see `rarefy cases sod` for an example");
        let projective = |tableau| {
            let inner_step = time.inner_step.ok_or_else(|| missing("time.inner_step"))?;
            let method = Projective::new(tableau, inner_step, time.k.ok_or_else(|| missing("time.k"))?);
            let method = method.map_err(|error| case.error("time.method", error.to_string(), ""))?;
            Result::<_>::Ok(Method::Projective(method.corrected(time.corrected.unwrap_or(false))))
        };
        let method = match time.method {
            Named::Fe => Method::Explicit(Tableau::forward_euler()),
            Named::Rk2 => Method::Explicit(Tableau::rk2()),
            Named::Rk3 => Method::Explicit(Tableau::rk3()),
            Named::Rk4 => Method::Explicit(Tableau::rk4()),
            Named::Pfe => projective(Tableau::forward_euler())?,
            Named::Prk2 => projective(Tableau::rk2())?,
            Named::Prk3 => projective(Tableau::rk3())?,
            Named::Prk4 => projective(Tableau::rk4())?,
            Named::Imex2 => Method::Imex(ImexTableau::ars222()),
            Named::Imex3 => Method::Imex(ImexTableau::ars443()),
            Named::Auto | Named::Telescopic => return Err(missing("time.method")),
        };
        Ok(Self {
            name: time.method,
            method,
            step: case.spec().step_size().ok_or_else(|| missing("time.step"))?,
        })
    }
}
