use crate::draw::{Show, TableView, View};
use crate::spark::SparkStatus;
use crate::spark::messages::started;

impl Show for SparkStatus {
    fn view(&self) -> View {
        let headers = [
            text!("Executor", "Ejecutor"),
            text!("Cores", "Núcleos"),
            text!("Tasks finished", "Tareas terminadas"),
        ];
        let mut table = TableView::new(text!("Spark's executors", "Ejecutores de Spark"), headers);
        for executor in &self.executors {
            table = table.row(row![&executor.name, executor.cores, executor.tasks]);
        }
        let view = View::new().text(started(self) + ".");
        view.with(&table.simulated(false)).simulated(false)
    }
}

shows_itself!(SparkStatus);
