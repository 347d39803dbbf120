use std::cmp::Ordering;

use facetry::search::{IndexSettings, OBJECT_ID, Order, Point, Record};
use tantivy::TantivyDocument;
use tantivy::directory::RamDirectory;
use tantivy::schema::{
    FAST, Field, IndexRecordOption, STORED, Schema, TextFieldIndexing, TextOptions,
};
use tantivy::tokenizer::TokenizerManager;

use crate::column::Column;
use crate::tokenizer::{self, MAX_ATTRIBUTES, PreparedWords};
use crate::{BuildError, Index, values};

const PLACES: &str = "places";
const PICTURES: &str = "pictures";
const TOKENIZER: &str = "prepared";
/// Sizes the writer's first hash table. It grows as needed.
const WRITER_MEMORY: usize = 16 << 20;
/// Small blocks, because a page reads a few scattered records.
const STORE_BLOCK_BYTES: usize = 4096;
/// A longer text is not a facet value, and is left out of the facet.
const MAX_FACET_VALUE_BYTES: usize = 4096;

struct Fields<'a> {
    words: Field,
    record: Field,
    places: Field,
    pictures: Field,
    /// Each facet's attribute, with its columns of texts and of numbers.
    facets: Vec<(&'a str, Field, Field)>,
}

impl Index {
    /// Indexes records under a name. Besides the settings' facets, `objectID` can be filtered on.
    pub fn build(
        name: &str,
        records: &[Record],
        settings: &IndexSettings,
    ) -> Result<Self, BuildError> {
        if settings.searchable.len() > MAX_ATTRIBUTES {
            return Err(BuildError(format!(
                "at most {MAX_ATTRIBUTES} attributes can be searchable"
            )));
        }
        let ranked = in_custom_order(records, &settings.custom_ranking);
        let (schema, fields) = schema(settings);
        let index = write(schema.clone(), &fields, &ranked, settings)?;
        let segments = index.searchable_segments()?;
        let segment =
            segments.first().ok_or_else(|| BuildError("no segment was written".into()))?;
        let reader = tantivy::SegmentReader::open(segment)?;
        let columns = fields.facets.iter().map(|(attribute, texts, numbers)| {
            Column::load(
                &reader,
                attribute,
                schema.get_field_name(*texts),
                schema.get_field_name(*numbers),
            )
        });
        Ok(Self {
            name: name.to_owned(),
            searchable: settings.searchable.clone(),
            documents: reader.max_doc(),
            words: reader.inverted_index(fields.words)?,
            columns: columns.collect::<Result<_, _>>()?,
            places: Column::load(&reader, PLACES, PLACES, PLACES)?,
            pictures: Column::load(&reader, PICTURES, PICTURES, PICTURES)?,
            looks: settings.looks.clone(),
            rules: settings.rules.clone(),
            sorts: settings
                .sorts
                .iter()
                .map(|(name, order)| (name.clone(), places(&ranked, order)))
                .collect(),
            store: reader.get_store_reader(0)?,
            record_field: fields.record,
        })
    }
}

fn schema(settings: &IndexSettings) -> (Schema, Fields<'_>) {
    let mut schema = Schema::builder();
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(TOKENIZER)
        .set_fieldnorms(false)
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    let words =
        schema.add_text_field("words", TextOptions::default().set_indexing_options(indexing));
    let record = schema.add_bytes_field("record", STORED);
    let [places, pictures] = [PLACES, PICTURES].map(|name| schema.add_f64_field(name, FAST));
    let mut attributes: Vec<&str> =
        settings.facets.iter().map(String::as_str).chain([OBJECT_ID]).collect();
    attributes.sort_unstable();
    attributes.dedup();
    // Columns go by number, because tantivy gives dots and dashes in a name a meaning.
    let facets = attributes.into_iter().enumerate().map(|(at, attribute)| {
        let texts = schema.add_text_field(&format!("texts{at}"), FAST);
        (attribute, texts, schema.add_f64_field(&format!("numbers{at}"), FAST))
    });
    let fields = Fields { words, record, places, pictures, facets: facets.collect() };
    (schema.build(), fields)
}

fn write(
    schema: Schema,
    fields: &Fields<'_>,
    records: &[&Record],
    settings: &IndexSettings,
) -> Result<tantivy::Index, BuildError> {
    let options =
        tantivy::IndexSettings { docstore_blocksize: STORE_BLOCK_BYTES, ..Default::default() };
    let tokenizers = TokenizerManager::default();
    tokenizers.register(TOKENIZER, PreparedWords::default());
    let builder = tantivy::Index::builder().schema(schema).settings(options).tokenizers(tokenizers);
    let mut writer = builder.single_segment_index_writer(RamDirectory::create(), WRITER_MEMORY)?;
    let mut words = String::new();
    for record in records {
        let mut document = TantivyDocument::new();
        tokenizer::prepare(record, &settings.searchable, &mut words);
        document.add_text(fields.words, &words);
        document
            .add_bytes(fields.record, &serde_json::to_vec(record).map_err(std::io::Error::from)?);
        for (attribute, texts, numbers) in &fields.facets {
            for text in
                values::texts(record, attribute).filter(|text| text.len() <= MAX_FACET_VALUE_BYTES)
            {
                document.add_text(*texts, text);
            }
            values::numbers(record, attribute)
                .for_each(|number| document.add_f64(*numbers, number));
        }
        let degrees =
            Point::all_of(record).into_iter().flat_map(|point| [point.lat(), point.lng()]);
        degrees.for_each(|degrees| document.add_f64(fields.places, degrees));
        let vector = settings.picture_vector.iter().flat_map(|name| values::numbers(record, name));
        vector.for_each(|number| document.add_f64(fields.pictures, number));
        writer.add_document(document)?;
    }
    Ok(writer.finalize()?)
}

/// The number that a record sorts by, least first. Of a list, the one that comes soonest counts.
fn sort_key(record: &Record, order: &Order) -> f64 {
    let sign = if order.descending { -1.0 } else { 1.0 };
    values::numbers(record, &order.attribute)
        .map(|number| number * sign)
        .fold(f64::INFINITY, f64::min)
}

fn in_custom_order<'a>(records: &'a [Record], ranking: &[Order]) -> Vec<&'a Record> {
    let keys = |record: &Record| ranking.iter().map(|order| sort_key(record, order)).collect();
    let mut keyed: Vec<(Vec<f64>, &Record)> =
        records.iter().map(|record| (keys(record), record)).collect();
    keyed.sort_by(|(left, _), (right, _)| left.partial_cmp(right).unwrap_or(Ordering::Equal));
    keyed.into_iter().map(|(_, record)| record).collect()
}

fn places(records: &[&Record], order: &Order) -> Vec<u32> {
    let keys: Vec<f64> = records.iter().map(|record| sort_key(record, order)).collect();
    let mut sorted = keys.clone();
    sorted.sort_unstable_by(f64::total_cmp);
    keys.iter().map(|key| sorted.partition_point(|other| other < key) as u32).collect()
}
