//! The cells of other processes whose unknowns the rows of one process read.

use rarefy_grid::Region;
use rarefy_kinetic::Team;

use super::mesh::Mesh;

/// Gives each cell a place in a vector: first the cells of the block, and then the ghosts.
pub(crate) struct Halo {
    whole: Region,
    pub(super) own: Region,
    /// Their numbers on the whole mesh, sorted.
    ghosts: Vec<usize>,
    routes: Vec<Route>,
}

/// The places of what goes to another process, and of what comes from it.
struct Route {
    peer: usize,
    outgoing: Vec<usize>,
    incoming: Vec<usize>,
}

impl Halo {
    /// For a process that reads the cells with these numbers.
    pub(crate) fn new(mesh: &Mesh, team: Team, cells: impl Iterator<Item = usize>) -> Self {
        let (whole, own) = (mesh.whole(), mesh.block(team.rank()));
        let mut ghosts: Vec<usize> =
            cells.filter(|&cell| own != whole && !own.contains(whole.cell(cell))).collect();
        ghosts.sort_unstable();
        ghosts.dedup();
        let mut wanted = vec![Vec::new(); team.count()];
        ghosts.iter().for_each(|&ghost| wanted[mesh.owner(whole.cell(ghost))].push(ghost));
        let asked = team.trade(|peer| wanted[peer].iter().map(|&ghost| ghost as f64).collect());

        let mut halo = Self { whole, own, ghosts, routes: Vec::new() };
        for (peer, (wanted, asked)) in wanted.iter().zip(asked).enumerate() {
            if !(wanted.is_empty() && asked.is_empty()) {
                let outgoing = asked.iter().map(|&cell| halo.place(cell as usize)).collect();
                let incoming = wanted.iter().map(|&cell| halo.place(cell)).collect();
                halo.routes.push(Route { peer, outgoing, incoming });
            }
        }
        halo
    }

    /// The number of places.
    pub(crate) fn len(&self) -> usize {
        self.own.count() + self.ghosts.len()
    }

    /// The place of the cell with this number.
    pub(crate) fn place(&self, cell: usize) -> usize {
        if self.own == self.whole {
            return cell;
        }
        match self.ghosts.binary_search(&cell) {
            Ok(ghost) => self.own.count() + ghost,
            Err(_) => self.own.index(self.whole.cell(cell)),
        }
    }

    /// The cell in a place.
    pub(super) fn cell(&self, place: usize) -> [usize; 3] {
        match place.checked_sub(self.own.count()) {
            Some(ghost) => self.whole.cell(self.ghosts[ghost]),
            None => self.own.cell(place),
        }
    }

    /// Fetches the ghosts of a vector from their owners.
    pub(crate) fn fill(&self, team: Team, x: &mut [f64]) {
        let width = x.len() / self.len();
        let message = |Route { peer, outgoing, incoming }: &Route| {
            let mut numbers: Vec<f64> =
                outgoing.iter().flat_map(|place| &x[place * width..][..width]).copied().collect();
            numbers.resize(width * outgoing.len().max(incoming.len()), 0.0);
            (*peer, numbers)
        };
        let answers = team.exchange(&self.routes.iter().map(message).collect::<Vec<_>>());
        for (route, answer) in self.routes.iter().zip(answers) {
            for (place, numbers) in route.incoming.iter().zip(answer.chunks(width)) {
                x[place * width..][..width].copy_from_slice(numbers);
            }
        }
    }
}
