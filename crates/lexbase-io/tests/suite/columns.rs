//! The choice of columns.

use crate::*;

#[test]
fn the_ends_are_the_pair_that_stands_out() {
    check(
        "g",
        &[
            ("hash,nonce,from_address,to_address,value\n0x1,0,a,b,5\n0x2,1,b,c,5\n", "", "a-b b-c"),
            ("gene1,gene2,start,end\nA,B,100,200\nB,C,300,400\n", "", "A-B B-C"),
            ("start,end,gene_a,gene_b\n100,200,A,B\n300,400,B,C\n", "", "A-B B-C"),
            ("date,user,product\n2024-01-05,ann,tea\n2024-01-06,bo,tea\n", "", "ann-tea bo-tea"),
            (
                "step,amount,nameOrig,oldbalanceOrg,nameDest\n1,9.5,C1,1.5,M1\n1,3.5,C2,0.5,M1\n",
                "",
                "C1-M1 C2-M1",
            ),
            ("time,srcport,dstport,srcip,dstip\n1,80,81,a,b\n2,81,80,b,c\n", "", "a-b b-c"),
            ("~id,~start_node_id,~end_node_id\n100,0,1\n101,1,2\n", "", "0-1 1-2"),
            (":TYPE,:END_ID,:START_ID\nknows,b,a\n", "", "a-b"),
            ("key,length,u,v\n0,2.5,7,9\n0,1.5,3,4\n", "", "7-9 3-4"),
            ("from,to,lender,borrower\n2020-01-01,2021-01-01,a,b\n", "", "a-b"),
            ("n,boss,staff\n1,ann,bo\n2,bo,cy\n3,ann,di\n", "", "ann-bo bo-cy ann-di"),
            ("id,when,who,what\n7,1/2/2020,ann,tea\n3,2/2/2020,bo,jam\n", "", "ann-tea bo-jam"),
            ("Unnamed: 0,Var1,Var2\n0,a,b\n1,b,c\n", "", "a-b b-c"),
            (",0,1\n0,a,b\n1,b,c\n", "", "a-b b-c"),
            ("id,a,b\n7,0,1\n8,1,2\n9,2,0\n", "target=b", "0-1 1-2 2-0"),
            ("2024-01-05,ann,bo\n2024-01-06,bo,cy\n", "", "ann-bo bo-cy"),
            ("0,a,b\n1,b,c\n2,c,a\n", "", "a-b b-c c-a"),
            ("ann\tknows\tbo\nbo\tpays\tcy\n", "", "ann-bo bo-cy"),
            ("here,there\nu1,u2\nu3,u4\n", "", "u1-u2 u3-u4"),
            ("Ratings,,\nuserId,movieId,rating\n1,7,4\n", "", "1-7"),
            // Ids and names give the same graph, so either pair serves.
            ("from_stop,to_stop,from_code,to_code\nA,B,1,2\nB,C,2,3\n", "", "A-B B-C"),
        ],
    );
}

#[test]
fn an_unclear_table_is_refused_with_its_columns_and_the_remedy_works() {
    let tables = [
        "colour,city,animal,n\nred,Rome,cat,1\nblue,Oslo,dog,5\n",
        "user,product,merchant,n\nann,tea,m1,1\nbo,jam,m1,5\n",
        "from_bank,to_bank,from_city,to_city,n\nA,B,x,y,1\nA,C,z,z2,5\n",
        "x,y,z,n\na,b,c,1\nd,e,f,5\n",
    ];
    assert!(outcome("g", "p,q,r\na,b,x\nc,d,x\ne,f,y\ng,h,y\n", "").contains("from `p`, `q`, `r`"));
    for table in tables {
        let names: Vec<_> = table.lines().next().unwrap().split(',').collect();
        let refusal = outcome("g", table, "");
        assert!(refusal.contains("--source") && names.iter().all(|name| refusal.contains(name)), "{refusal}");
        assert_eq!(
            load("g", table, &format!("source={} target={}", names[0], names[1])).network().edge_count(),
            2
        );
    }
}

#[test]
fn a_header_may_be_written_as_a_comment() {
    let table =
        "#Id\tGene Interactor A\tGene Interactor B\tSymbol A\tSymbol B\n9\t1\t2\tx\ty\n8\t2\t3\ty\tz\n";
    check(
        "g",
        &[
            (table, "", "1-2 2-3"),
            (&format!("Export\t\t\t\t\n{table}"), "", "1-2 2-3"),
            (table, "source=4 target=5", "x-y y-z"),
            ("#row,p,q\n5,1,2\n9,2,3\n", "source=p target=q", "1-2 2-3"),
            ("# made by hand\n1 2 5\n2 3 5\n", "", "1-2 2-3"),
            ("%title,year\nsource,target\na,b\n", "", "a-b"),
        ],
    );
}

#[test]
fn labels_that_look_like_a_header_are_an_edge() {
    check(
        "g",
        &[
            ("user1,user2\nuser2,user3\n", "", "user1-user2 user2-user3"),
            ("node1 node2\nnode7 node9\n", "", "node1-node2 node7-node9"),
        ],
    );
}

#[test]
fn every_guess_has_a_notice() {
    let ratings = "userId,movieId,rating\n1,1,4.5\n2,1,3\n";
    check_notices(
        "g",
        &[
            ("date,user,product\n2024-01-05,ann,tea\n", "", "took `user` and `product` as the ends"),
            ("source,target,note\na,b,x\n", "", "!took"),
            ("source,target,note\na,b,x\n", "", "!--weight"),
            (ratings, "", "--bipartite"),
            (ratings, "source=userId target=movieId", "--bipartite"),
            (ratings, "bipartite", "!--bipartite"),
            ("user,item\nann,tea\n", "", "!--bipartite"),
            ("a b\na c\nb c\n", "source=a target=b", "as a header, though"),
        ],
    );
}

#[test]
fn the_dataset_says_what_was_read() {
    let data = load("g", "n;to;from\n2;b;a\n", "weight=1");
    let columns = data.columns();
    assert_eq!(data.format(), Some(lexbase_io::Format::Csv));
    assert_eq!(
        [&columns.source, &columns.target, &columns.weight].map(|name| name.as_deref().unwrap()),
        ["from", "to", "n"]
    );
}
