/*! Built from saltgate's page. Licences: ./NOTICES.315c816d95a8.txt */
import{a2 as o,W as r,_ as s,a0 as a}from"./page.1a72bac7ae83.js";function e(t,{account:c,follow:i}){return o("switchQuestion",a("switchLead",{account:c}),r(s(a("switchSubmit"),()=>t.attempt(i),"primary"),s(a("stayLoggedIn"),()=>t.attempt(t.proceed))))}export{e as default};
