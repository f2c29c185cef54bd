//! Runs a request's work, which blocks, off the threads that serve connections.

use std::{
    any::Any,
    sync::{Arc, LazyLock},
};

use axum::body::Body;
use futures::{TryStreamExt, stream};
use tokio::{
    runtime::{Builder, Handle, Runtime},
    time::timeout,
};

use super::{App, Workload, admission};
use crate::{
    exchange::Download,
    model::{
        error::{Error, Result},
        limits,
    },
    operations::server::Server,
    store::{Budget, Db, Lane},
};

/// A thread keeps the memory that it has used. So each kind of work that needs much has threads of
/// its own, which are no more than run it at once. The rest share the runtime's.
fn threads_for(kind: Workload) -> Option<&'static Runtime> {
    fn threads(count: usize, on_start: fn()) -> Option<Runtime> {
        Builder::new_current_thread()
            .max_blocking_threads(count)
            .on_thread_start(on_start)
            .build()
            .ok()
    }
    static BATCHES: LazyLock<Option<Runtime>> =
        LazyLock::new(|| threads(admission::BATCH_PERMITS, || ()));
    static PHOTOS: LazyLock<Option<Runtime>> =
        LazyLock::new(|| threads(limits::PHOTOS_AT_ONCE, || ()));
    static PAGES: LazyLock<Option<Runtime>> =
        LazyLock::new(|| threads(Lane::Staff.connections(), || ()));
    static FEEDS: LazyLock<Option<Runtime>> = LazyLock::new(|| {
        threads(Lane::Feeds.connections() + limits::EXPORTS_AT_ONCE, yield_to_phones)
    });
    match kind {
        Workload::Batch(_) => BATCHES.as_ref(),
        Workload::Photo => PHOTOS.as_ref(),
        Workload::Read(Lane::Staff) => PAGES.as_ref(),
        Workload::Read(Lane::Feeds) | Workload::Export | Workload::Piece => FEEDS.as_ref(),
        Workload::Read(Lane::Phones | Lane::Background) | Workload::Password => None,
    }
}

/// Only on Linux is priority a thread's own. Nothing but speed depends on it.
fn yield_to_phones() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(10);
}

/// Stops a query's reads once its request has been answered or its client has gone.
struct StopOnDrop(Arc<Budget>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.clone().stop();
    }
}

impl App {
    /// The same app, for work in another lane.
    pub(crate) fn in_lane(&self, lane: Lane) -> Self {
        Self { lane, ..self.clone() }
    }

    /// The work goes on to its end even if its client has gone.
    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Server) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        unbox(self.spawn(None, Budget::new(self.lane), boxed(work)).await?)
    }

    /// Waits for a permit first. Work that only reads, for staff or a feed, stops when its client
    /// leaves; a query stops at the time limit too.
    pub(crate) async fn run_admitted<T: Send + 'static>(
        &self,
        kind: Workload,
        work: impl FnOnce(&Server) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        unbox(self.admit(kind, boxed(work)).await?)
    }

    pub(crate) async fn read<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run_admitted(Workload::Read(self.lane), |server| server.store.read(work)).await
    }

    /// For a short read, such as who a caller is, which must not queue behind slow queries.
    pub(crate) async fn look_up<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.in_lane(Lane::Phones).read(work).await
    }

    pub(crate) async fn write<T: Send + 'static>(
        &self,
        work: impl FnOnce(&mut Db) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        self.run(|server| server.store.write(work)).await
    }

    /// Sends a file as it is made. A failure part way breaks the connection, so that a client never takes
    /// half for the whole.
    pub(crate) async fn stream<D: Download + 'static>(
        self,
        start: impl FnOnce(&Server) -> Result<D> + Send + 'static,
    ) -> Result<Body> {
        let file = self.run_admitted(Workload::Export, start).await?;
        let pieces = stream::try_unfold((self, file), async |(app, mut file)| {
            let next = app
                .run_admitted(Workload::Piece, move |server| {
                    Ok(file.next_piece(server)?.map(|piece| (piece, file)))
                })
                .await?;
            Ok::<_, Error>(next.map(|(piece, file)| (piece, (app, file))))
        });
        Ok(Body::from_stream(pieces.inspect_err(|error| tracing::error!("{error}"))))
    }

    async fn admit(&self, kind: Workload, work: Work) -> Result<Outcome> {
        let is_query = matches!(kind, Workload::Read(Lane::Staff | Lane::Feeds));
        let is_download = matches!(kind, Workload::Export | Workload::Piece);
        let limit = self.frontend.query_time;
        let permit = if is_query {
            timeout(limit, self.admission.take(kind)).await.map_err(|_| admission::busy())??
        } else {
            self.admission.take(kind).await?
        };
        let lane = if is_download { Lane::Feeds } else { self.lane };
        let budget = Budget::new(lane);
        let _stop = (is_query || is_download).then(|| StopOnDrop(budget.clone()));
        // The permit lasts until the work ends, which may be after its client has gone.
        let work = Box::new(move |server: &Server| {
            let _permit = permit;
            work(server)
        });
        let done = self.spawn(threads_for(kind), budget, work);
        if is_query {
            timeout(limit, done)
                .await
                .map_err(|_| Error::TooSlow { seconds: limit.as_secs_f64() })?
        } else {
            done.await
        }
    }

    async fn spawn(
        &self,
        threads: Option<&Runtime>,
        budget: Arc<Budget>,
        work: Work,
    ) -> Result<Outcome> {
        let server = self.server.clone();
        let threads = threads.map_or_else(Handle::current, |own| own.handle().clone());
        let task = threads.spawn_blocking(move || budget.spend(|| work(&server)));
        task.await.map_err(Error::internal)
    }
}

/// Work and its result are boxed, so that the code above is compiled once for all kinds.
type Work = Box<dyn FnOnce(&Server) -> Outcome + Send>;
type Outcome = Box<dyn Any + Send>;

fn boxed<T: Send + 'static>(work: impl FnOnce(&Server) -> Result<T> + Send + 'static) -> Work {
    Box::new(move |server| Box::new(work(server)))
}

fn unbox<T: 'static>(outcome: Outcome) -> Result<T> {
    *outcome.downcast().map_err(|_| Error::internal("a task gave another type than its work"))?
}
